import type { Row } from "@munge/base";
import { Keys } from "@munge/base/internal";
import { postOrder } from "../expression/graph.ts";
import { dispatch, type Node } from "../expression/nodes.ts";
import type { Store } from "../history/store.ts";
import { CODE, conversionCode, type Emitter, fieldCode } from "./code.ts";
import { Constants } from "./constants.ts";
import { literalCode } from "./literals.ts";
import { makeFunction } from "./make-function.ts";
import { RUNTIME, type RuntimeName } from "./runtime.ts";

/** Each node takes a slot on the stack, so far larger functions would overflow it. */
const MOST_NODES = 20_000;

/** What one compiled function computes, and for which rows. */
export interface RowProgram {
  readonly outputs: readonly { readonly name: string; readonly value: Node }[];
  /** Computed only for the errors that they may raise. */
  readonly guards: readonly Node[];
  /** The keys that a row must have. Any other key that is read is missing where it is absent. */
  readonly present: ReadonlySet<string>;
  /** The keys that a row must lack. */
  readonly absent: readonly string[];
}

/** Gives `undefined`, having run nothing, for a row that has other keys than it was made for. */
export type CompiledRow = (row: object, history?: Store) => Row | undefined;

type Factory = (runtime: typeof RUNTIME, nodes: readonly Node[]) => CompiledRow;

/** Compiles a program, unless it is too large or the platform forbids making code. */
export function compileProgram(program: RowProgram): CompiledRow | undefined {
  const order = postOrder([...program.guards, ...program.outputs.map(({ value }) => value)]);
  if (order.length > MOST_NODES) return undefined;
  const emit = new RowEmitter(program);
  const body = bodyCode(program, order, emit);
  const source = [
    `const { ${Object.keys(RUNTIME).join(", ")} } = runtime;`,
    ...emit.constants.lines,
    "return (row, history) => {",
    "let found;",
    ...emit.reads,
    ...body,
    "};",
  ].join("\n");
  const factory = makeFunction<Factory>(["runtime", "nodes"], source);
  return factory?.(RUNTIME, emit.nodes);
}

/** A statement for each node, and then the one that returns the row. */
function bodyCode({ outputs }: RowProgram, order: readonly Node[], emit: Emitter): string[] {
  const variables = new Map<Node, string>();
  const variableOf = (node: Node) => variables.get(node) as string;
  const statements: string[] = [];
  // Every input is checked before any step runs.
  const inputs = order.filter((node) => node.kind === "column");
  const others = order.filter((node) => node.kind !== "column");
  for (const node of [...inputs, ...others]) {
    const code = dispatch(CODE, node, node.args.map(variableOf), emit);
    if (node.kind === "literal") {
      variables.set(node, code);
    } else {
      variables.set(node, `v${statements.length}`);
      statements.push(`const ${variableOf(node)} = ${code};`);
    }
  }
  const fields = outputs.map(({ name, value }) => fieldCode(name, value, variableOf(value), emit));
  return [...statements, "return {", ...fields, "};"];
}

/** Emits code that runs in this process, so it is handed the runtime and the nodes as they are. */
class RowEmitter implements Emitter {
  readonly constants = new Constants();
  /** The nodes that the code refers to, by their places here. */
  readonly nodes: Node[] = [];
  /** The statements that take raw values from the row, and give up on a row with other keys. */
  readonly reads: string[];
  private readonly rawVariables = new Map<string, string>();

  constructor(private readonly program: RowProgram) {
    this.reads = program.absent.map((key) => `if (${hasKeyCode(key)}) return;`);
  }

  constant(code: string): string {
    return this.constants.add(code);
  }

  number(value: number): string {
    return literalCode(value);
  }

  runtime(name: RuntimeName): string {
    return name;
  }

  reference(node: Node): string {
    this.nodes.push(node);
    return `nodes[${this.nodes.length - 1}]`;
  }

  /** A value that has the right type already needs no call. */
  read(column: Node<"column">): string {
    const raw = this.rawVariable(column.name);
    const converted = conversionCode(column, raw, this);
    if (column.type === "string") {
      return `typeof ${raw} === "string" && ${raw} !== "" ? ${raw} : ${converted}`;
    }
    if (column.type !== "number") return `+${converted}`;
    return `typeof ${raw} === "number" ? ${raw} : ${raw} === null ? NaN : +${converted}`;
  }

  /** The variable that holds the row's value for a key. Each key is read once. */
  private rawVariable(key: string): string {
    const known = this.rawVariables.get(key);
    if (known) return known;
    const raw = `r${this.rawVariables.size}`;
    this.rawVariables.set(key, raw);
    this.reads.push(`const ${raw} = ${getKeyCode(key)};`);
    if (this.program.present.has(key)) {
      this.reads.push(`if (${raw} === undefined && !(${hasKeyCode(key)})) return;`);
    }
    return raw;
  }
}

function hasKeyCode(key: string): string {
  return Keys.isInherited(key) ? `hasKey(row, ${literalCode(key)})` : `${literalCode(key)} in row`;
}

function getKeyCode(key: string): string {
  const get = `row[${literalCode(key)}]`;
  return Keys.isInherited(key) ? `${hasKeyCode(key)} ? ${get} : undefined` : get;
}
