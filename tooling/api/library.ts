import { pathToFileURL } from "node:url";
import { extractDeclarations } from "./extract.ts";

const inOrder = (names) => [...names].sort();

/**
 * A page for each public subpath, and one for the types that those reach and none exports. Where two
 * declarations have one name, one of them has a suffix such as `_2`.
 */
export async function libraryPages() {
  const { declarations, entries } = extractDeclarations();
  const textsOf = (names) => inOrder(names).map((name) => declarations.get(name));
  const pages = {};
  for (const { path, specifier, types, exports } of entries) {
    // A class may be exported as a type alone, which its declaration does not show.
    const values = await import(pathToFileURL(types.replace(/\.d\.ts$/, ".js")).href);
    const listed = inOrder(Object.keys({ ...Object.fromEntries(exports), ...values })).map((as) => {
      const [, name] = exports.find(([exported]) => exported === as);
      return `    ${as in values ? "" : "type "}${name === as ? as : `${name} as ${as}`},\n`;
    });
    pages[path.replaceAll("/", "-")] = [
      `// ${specifier}`,
      `export {\n${listed.join("")}};`,
      ...textsOf(new Set(exports.map(([, name]) => name))),
    ];
  }
  const exported = new Set(entries.flatMap(({ exports }) => exports.map(([, name]) => name)));
  const unexported = [...reachedFrom(exported, declarations)].filter((name) => !exported.has(name));
  pages.unexported = [
    "// What the exports refer to, and no package exports",
    ...textsOf(unexported),
  ];
  return Object.fromEntries(
    Object.entries(pages).map(([name, blocks]) => [name, `${blocks.join("\n\n")}\n`]),
  );
}

/** API Extractor also gives what only an internal member refers to, which is not promised. */
function reachedFrom(names, declarations) {
  const reached = new Set(names);
  for (const name of reached) {
    // Strings and the names that a namespace exports under refer to nothing.
    const references = declarations.get(name).replace(/"[^"\n]*"| as \w+(?=,?$)/gm, "");
    for (const word of references.match(/[\w$]+/g)) {
      if (declarations.has(word)) reached.add(word);
    }
  }
  return reached;
}
