import { unknownColumn } from "@munge/base/internal";
import type { Mungepiece } from "@munge/mungebit";
import { formOf, Piece, type Setting } from "@munge/mungebit/internal";
import {
  type Expr,
  hasType,
  isMissing,
  MungeError,
  not,
  toDate,
  toNumber,
  type Value,
} from "@munge/plan";
import { Graph, makeNode, type Node, type Rounds } from "@munge/plan/internal";
import type { Relation } from "../query/relation.ts";
import { plainFunction } from "../translation/refusal.ts";
import type { Question } from "./question.ts";

/** A predicate may go by a column's name, but there are no values to show it. */
const NO_VALUES = new Proxy<Value[]>([], {
  get() {
    const problem =
      "a predicate cannot read values that stay in the database. Select by name, by pattern, or with isNumeric and its like.";
    throw new MungeError("NOT_TRANSLATABLE", problem);
  },
});

/** Refuses an untrained piece that has a plain function, which an engine cannot run. */
export function checkPortable({ bit, name, trained }: Mungepiece): void {
  if (trained) return;
  for (const side of [bit.trainFunction, bit.predictFunction]) {
    if (side && formOf(side).kind !== "portable") throw plainFunction(name);
  }
}

/** Learns both sides of an untrained piece from summaries. */
export function fitPiece(
  piece: Mungepiece,
  relation: Relation,
  setting: Setting,
): ReturnType<typeof Piece.fit> {
  return Piece.fit(piece, {
    ...setting,
    schema: relation.schema,
    fold(count, seed) {
      const { group, time } = setting.roles;
      const name = group ?? time;
      return makeNode(
        { kind: "fold", count, seed },
        name === undefined ? [] : [keyOf(relation, name)],
      );
    },
    time() {
      const time = keyOf(relation, setting.roles.time as string) as Expr;
      if (hasType(time, "number")) return time as Node;
      return toNumber(time as Expr<"date">) as Node;
    },
    values: () => NO_VALUES,
    rowFunction() {
      throw plainFunction();
    },
  });
}

/** The group or the time of each row, which is refused where it is missing. Text is a time in ISO 8601. */
function keyOf({ key, roles, schema }: Relation, column: string): Node {
  if (!key)
    throw unknownColumn(
      column,
      schema.map(({ name }) => name),
    );
  const isTextTime = roles?.time !== undefined && key.type === "string";
  const value = isTextTime ? (toDate(key as Expr<"string">) as Node) : key;
  const problem = `is no ${roles?.time === undefined ? "group" : "time"}, so the row belongs in no fold.`;
  return makeNode({ kind: "check", column, problem }, [value, not(isMissing(value)) as Node]);
}

/**
 * The first questions of `later` pieces, about the columns that nothing before them seems about to
 * change. A wrong guess only wastes work: an answer is kept under the expression that it is about.
 */
export function questionsAhead(
  pending: readonly Question[],
  later: readonly Mungepiece[],
  relation: Relation,
  { roles, before }: Setting,
): Question[] {
  const readBy = (questions: readonly Question[]) =>
    Graph.columnsRead(questions.flatMap(({ args }) => args));
  const changing = new Set(readBy(pending));
  const ahead: Question[] = [];
  for (const piece of later) {
    const turn = piece.trained
      ? undefined
      : firstTurn(fitPiece(piece, relation, { roles, before, warn() {} }));
    if (!turn) break;
    let changed: readonly string[];
    if (!turn.done) {
      ahead.push(...turn.value.filter((one) => !readBy([one]).some((name) => changing.has(name))));
      changed = readBy(turn.value);
    } else {
      const { drop, rename, set, rows } = turn.value.applied;
      if (rows) break;
      changed = [...drop, ...rename.map(({ from }) => from), ...set.map(({ name }) => name)];
    }
    for (const name of changed) changing.add(name);
  }
  return ahead;
}

function firstTurn<T>(rounds: Rounds<T>) {
  try {
    return rounds.next();
  } catch {
    // It may need a column that is yet to be made. A real fault is reported in its turn.
    return undefined;
  }
}
