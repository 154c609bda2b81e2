import { postOrder } from "../../expression/graph.ts";
import { dispatch, type Node } from "../../expression/nodes.ts";
import { needsOf, timeTypeOf } from "../../history/needs.ts";
import { CODE } from "../code.ts";
import type { ModuleEmitter } from "./emitter.ts";

/**
 * A module's functions for history, and the statement by which `predict` makes `history` of what it was
 * `given`.
 */
export function historyCode(nodes: readonly Node<"past">[], emit: ModuleEmitter) {
  const { needs, sources } = needsOf(nodes);
  const variables = new Map<Node, string>();
  const variableOf = (node: Node) => variables.get(node) as string;
  const statements = postOrder(sources).map((node, i) => {
    const code =
      node.kind === "column"
        ? emit.read(node, true)
        : dispatch(CODE, node, node.args.map(variableOf), emit);
    variables.set(node, `past$${i}`);
    return `  const ${variableOf(node)} = ${code};`;
  });
  const readRow = [
    "// What the steps read of one row of the history.",
    "function readPast$(row) {",
    `  ${emit.runtime("checkRow")}(row, 0);`,
    "  let found;",
    ...statements,
    `  return [${sources.map(variableOf).join(", ")}];`,
    "}",
  ];
  const needed = emit.constant(JSON.stringify(needs));
  const reader = emit.constant(`${emit.runtime("readerByRow")}(${sources.length}, readPast$)`);
  const newStore = [
    "export function historyStore(options) {",
    `  const lateness = ${emit.runtime("latenessIn")}("${timeTypeOf(nodes)}", options);`,
    `  return new ${emit.runtime("Store")}(${needed}, ${reader}, lateness);`,
    "}",
  ];
  return {
    functions: [newStore.join("\n"), readRow.join("\n")],
    opening: `const history = ${emit.runtime("openHistory")}(given, ${needed}, ${reader});`,
  };
}
