import { quote } from "@munge/plan/internal";
import * as acorn from "acorn";
import { ancestor, simple } from "acorn-walk";
import { analyze } from "eslint-scope";

/** What a pure function may use: the language's own globals, less those that reach other code. */
const GLOBALS = new Set(
  `AggregateError Array ArrayBuffer BigInt BigInt64Array BigUint64Array Boolean DataView Date Error
  Float32Array Float64Array Infinity Int8Array Int16Array Int32Array Intl JSON Map Math NaN Number
  Object Promise Proxy RangeError ReferenceError Reflect RegExp Set String Symbol SyntaxError
  TypeError URIError Uint8Array Uint8ClampedArray Uint16Array Uint32Array WeakMap WeakSet console
  decodeURI decodeURIComponent encodeURI encodeURIComponent isFinite isNaN parseFloat parseInt
  structuredClone undefined`.split(/\s+/),
);

interface Parsed {
  /** The text that was parsed, which the positions in the tree refer to. */
  readonly text: string;
  readonly program: acorn.Program;
  readonly expression: acorn.Expression;
}

/** The source of a function as an expression that stands alone, or the reason that there is none. */
export function standaloneSource(written: string): { source: string } | { fault: string } {
  const parsed = parseFunction(written) ?? parseFunction(fromMethod(written));
  if (!parsed)
    return { fault: "it is built in, bound or a class, and has no source that stands alone" };
  const source = withoutNameCalls(parsed);
  const fault = impurity(parseFunction(source) as Parsed);
  return fault ? { fault } : { source };
}

function parse(source: string): Parsed | undefined {
  const text = `(${source}\n)`;
  try {
    // As a module, since the function will run in strict mode.
    const program = acorn.parse(text, {
      ecmaVersion: "latest",
      sourceType: "module",
      ranges: true,
    });
    const [statement, ...others] = program.body;
    if (statement.type !== "ExpressionStatement" || others.length > 0) return undefined;
    return { text, program, expression: statement.expression };
  } catch {
    return undefined;
  }
}

function parseFunction(source: string): Parsed | undefined {
  const parsed = parse(source);
  if (!parsed) return undefined;
  const { type, start, end } = parsed.expression;
  const isFunction = type === "FunctionExpression" || type === "ArrowFunctionExpression";
  return isFunction && start === 1 && end === source.length + 1 ? parsed : undefined;
}

/** `predict(data) {…}` as `function (data) {…}`. */
function fromMethod(source: string): string {
  const parsed = parse(`{${source}}`);
  const [method] =
    parsed?.expression.type === "ObjectExpression" ? parsed.expression.properties : [];
  if (!parsed || method?.type !== "Property" || method.value.type !== "FunctionExpression")
    return "";
  const { async, generator, start, end } = method.value;
  return `${async ? "async " : ""}function${generator ? "*" : ""} ${parsed.text.slice(start, end)}`;
}

/** tsx and esbuild wrap inner functions in `__name(fn, "name")`, which changes no result. */
function withoutNameCalls({ text, program }: Parsed): string {
  const cuts: [start: number, end: number][] = [];
  simple(program, {
    CallExpression({ callee, arguments: args }) {
      if (callee.type !== "Identifier" || callee.name !== "__name" || args.length !== 2) return;
      if (args[1].type !== "Literal") return;
      cuts.push([callee.start, callee.end], [text.lastIndexOf(",", args[1].start), args[1].end]);
    },
  });
  cuts.sort(([a], [b]) => b - a);
  return cuts
    .reduce((rest, [start, end]) => rest.slice(0, start) + rest.slice(end), text)
    .slice(1, -2);
}

function impurity({ text, program, expression }: Parsed): string | undefined {
  const tree = program as unknown as Parameters<typeof analyze>[0];
  const { globalScope } = analyze(tree, { ecmaVersion: 2025, sourceType: "module" });
  const outer = globalScope?.through.find(({ identifier }) => !GLOBALS.has(identifier.name));
  if (outer) {
    const { name, range = [0, 0] } = outer.identifier;
    // Vitest and CommonJS builds turn an imported `x` into a property of a generated name.
    const generated = /^(?:__vite_ssr_import_\d+__|import_\w+)$/.test(name);
    const imported = generated ? /^\.([\w$]+)/.exec(text.slice(range[1]))?.[1] : undefined;
    return `it uses ${quote(imported ?? name)}, which is defined outside it`;
  }
  let fault: string | undefined;
  const bindsThis = (node: acorn.Node) =>
    node !== expression && /^(?:Function(?:Expression|Declaration)|ClassBody)$/.test(node.type);
  ancestor(program, {
    ThisExpression(_, __, ancestors) {
      if (!ancestors.some(bindsThis)) fault ??= 'it uses "this", which is defined outside it';
    },
    ImportExpression() {
      fault ??= "it imports a module";
    },
    MetaProperty({ meta }) {
      if (meta.name === "import") fault ??= "it uses import.meta";
    },
  });
  return fault;
}
