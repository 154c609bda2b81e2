import { Graph, type Node, type Plan } from "@munge/plan/internal";
import * as v from "valibot";
import { CALL_FIELDS } from "./calls.ts";
import {
  asIs,
  boolean,
  type Codec,
  codec,
  type Fields,
  index,
  list,
  optional,
  type Reader,
  type RecordCodec,
  record,
  text,
  texts,
  type Writer,
} from "./codec.ts";
import { NODES, readNodes, writeNodes } from "./nodes.ts";
import { INDEX, INTEGER } from "./numbers.ts";

type Action = Plan["steps"][number]["action"];
type Kind = Action["kind"];
type Contents<K extends Kind> = Omit<Extract<Action, { kind: K }>, "kind">;
type Edits = Contents<"edits">;
type RowEdits = NonNullable<Edits["rows"]>;

// The expressions of one step share a list of nodes, and each edit holds a place in that list.
type EditWriter = Writer & { readonly placeOf: (node: Node) => number };
type EditReader = Reader & { readonly nodeAt: (place: number) => Node };

const expression: Codec<Node, EditWriter, EditReader> = codec(
  INDEX,
  (node, { placeOf }) => placeOf(node),
  (place, { nodeAt }) => nodeAt(place),
);

/** `record`, for an object that may hold expressions. */
const edit = <T>(fields: Fields<T, EditWriter, EditReader>) => record(fields);

type Sample = NonNullable<RowEdits["sample"]>;
type SortKey = NonNullable<RowEdits["order"]>[number];

const ROW_EDITS = edit<RowEdits>({
  filter: optional(expression),
  sample: optional(edit<Sample>({ by: expression, size: index, seed: asIs(INTEGER) })),
  order: optional(list(edit<SortKey>({ by: expression, descending: boolean }))),
});

const EDITS = edit<Edits>({
  drop: texts,
  rename: list(edit<Edits["rename"][number]>({ from: text, to: text })),
  set: list(edit<Edits["set"][number]>({ name: text, value: expression })),
  rows: optional(ROW_EDITS),
});

/** The expressions that `EDITS` refers to, in its order. A trial run finds them, so none can be missed. */
function expressionsIn(edits: Edits, writer: Writer): Node[] {
  const found: Node[] = [];
  const placeOf = (node: Node) => {
    found.push(node);
    return 0;
  };
  EDITS.write(edits, { ...writer, placeOf });
  return found;
}

/** How a file holds each kind of action. */
const ACTIONS: { [K in Kind]: Omit<RecordCodec<Contents<K>>, "shape"> } = {
  edits: {
    shapes: { nodes: NODES, ...EDITS.shapes },
    write(edits, writer) {
      const { nodes, placeOf } = writeNodes(expressionsIn(edits, writer), writer);
      return { nodes, ...EDITS.write(edits, { ...writer, placeOf }) };
    },
    read(saved, reader) {
      const { nodes } = saved as { nodes: v.InferOutput<typeof NODES> };
      const edits = EDITS.read(saved, { ...reader, nodeAt: readNodes(nodes, reader) });
      if (edits.rows?.filter) Graph.expectTypes("filter", [edits.rows.filter], ["boolean"]);
      return edits;
    },
  },
  table: record<Contents<"table">>({ ...CALL_FIELDS, lenient: boolean }),
};

function writeAction<K extends Kind>(kind: K, contents: Contents<K>, writer: Writer): object {
  return { kind, ...ACTIONS[kind].write(contents, writer) };
}

const KINDS = Object.keys(ACTIONS) as Kind[];

/** What one step does at replay. */
export const ACTION: Codec<Action> = codec(
  v.variant(
    "kind",
    KINDS.map((kind) => v.strictObject({ kind: v.literal(kind), ...ACTIONS[kind].shapes })),
  ),
  (action, writer) => writeAction(action.kind, action, writer),
  (saved, reader) => ({ kind: saved.kind, ...ACTIONS[saved.kind].read(saved, reader) }) as Action,
);
