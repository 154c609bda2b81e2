// Formulas have functions and no methods. For one who writes a method, this finds the form that works.
import type * as acorn from "acorn";

/** Methods of JavaScript and of Python, each with the function that does its work. */
const METHODS = new Map([
  ...[
    "trim",
    "slice",
    "split",
    "replace",
    "startsWith",
    "endsWith",
    "contains",
    "lower",
    "upper",
  ].map((name) => [name, name] as const),
  ["toLowerCase", "lower"],
  ["toUpperCase", "upper"],
  ["strip", "trim"],
  ["substring", "slice"],
  ["includes", "contains"],
  ["replaceAll", "replace"],
  ["match", "extract"],
  ["toString", "toText"],
]);

/** The same expression with functions for its methods, or undefined if it has none that are known. */
export function withFunctions(root: acorn.AnyNode, formula: string): string | undefined {
  const textOf = ({ start, end }: acorn.AnyNode) => formula.slice(start, end);
  const write = (syntax: acorn.AnyNode) => rewrite(syntax) ?? textOf(syntax);

  /** A call as a function's name and arguments. */
  function asCall(syntax: acorn.AnyNode): string[] | undefined {
    if (syntax.type !== "CallExpression") return undefined;
    const { callee } = syntax;
    const args = syntax.arguments.map(write);
    if (callee.type !== "MemberExpression") return [textOf(callee), ...args];
    const method = textOf(callee.property);
    if (method === "test") return ["matches", ...args, write(callee.object)];
    const name = METHODS.get(method);
    return name === undefined ? undefined : [name, write(callee.object), ...args];
  }

  function rewrite(syntax: acorn.AnyNode): string | undefined {
    const call = (parts?: string[]) => parts && `${parts[0]}(${parts.slice(1).join(", ")})`;
    if (syntax.type !== "MemberExpression") return call(asCall(syntax));
    const { object, property, computed } = syntax;
    if (!computed) return textOf(property) === "length" ? `length(${write(object)})` : undefined;
    const inner = asCall(object);
    if (inner?.[0] === "split" || inner?.[0] === "extract")
      return call([...inner, write(property)]);
    if (property.type !== "Literal" || typeof property.value !== "number") return undefined;
    return `slice(${write(object)}, ${property.value}, ${property.value + 1})`;
  }

  return rewrite(root);
}
