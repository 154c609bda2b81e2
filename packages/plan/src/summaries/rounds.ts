import { MungeError } from "@munge/base";
import { isPlainObject } from "@munge/base/internal";
import { type Expr, isExpr, type Node } from "../expression/nodes.ts";
import { isSummary, type Question, type Summary } from "./summary.ts";

/** `T`, with each summary in it replaced by its answer. */
export type Answered<T> =
  T extends Summary<infer Answer>
    ? Answer
    : T extends Expr | Date | RegExp | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
      ? T
      : T extends object
        ? { [K in keyof T]: Answered<T[K]> }
        : T;

/** Summaries within objects and arrays, or a generator that asks for them in several rounds. */
export type Learning<T> = Generator<unknown, T, unknown> | T;

/** Learning as a back end drives it: each round is a flat list of questions, then of answers. */
export type Rounds<T> = Generator<readonly Question[], T, readonly unknown[]>;

/**
 * One round of a `learn` that is written as a generator. It is `yield`, with types.
 *
 * @example
 * ```ts
 * const robustScaler = defineColumnMungebit({
 *   name: "robustScaler",
 *   accepts: ["number"],
 *   *learn(x) {
 *     const centre = yield* summarize(median(x));
 *     return { centre, spread: median(abs(subtract(x, centre))) };
 *   },
 *   apply: (x, { centre, spread }) => divide(subtract(x, centre), spread),
 * });
 * munge([{ x: 1 }, { x: 3 }, { x: 9 }], [robustScaler("x")]).array("x"); // → [-1, 0, 3]
 * ```
 */
export function* summarize<T>(summaries: T): Generator<unknown, Answered<T>, unknown> {
  return (yield summaries) as Answered<T>;
}

/** Turns either way of writing `learn` into rounds. */
export function* toRounds<T>(learning: Learning<T>): Rounds<Answered<T>> {
  if (learning instanceof Promise || Symbol.asyncIterator in Object(learning)) {
    const problem = "learn cannot be async. To wait for a summary, write it as a plain generator.";
    throw new MungeError("BAD_RESULT", problem);
  }
  if (!isGenerator<T>(learning)) return yield* answer(learning);
  let turn = learning.next();
  while (!turn.done) turn = learning.next(yield* answer(turn.value));
  return yield* answer(turn.value);
}

/** Runs several learners in step, so that they share each pass over the data. */
export function* together<T>(all: readonly Rounds<T>[]): Rounds<T[]> {
  const turns = all.map((rounds) => rounds.next());
  while (turns.some((turn) => !turn.done)) {
    const answers = yield turns.flatMap((turn) => (turn.done ? [] : turn.value));
    let used = 0;
    turns.forEach((turn, i) => {
      if (turn.done) return;
      const end = used + turn.value.length;
      turns[i] = all[i].next(answers.slice(used, end));
      used = end;
    });
  }
  return turns.map((turn) => turn.value as T);
}

/** The same learning, whose questions are about other expressions. `rewriter` is given those of a round. */
function* rewritten<T>(
  rounds: Rounds<T>,
  rewriter: (roots: readonly Node[]) => (node: Node) => Node,
): Rounds<T> {
  let turn = rounds.next();
  while (!turn.done) {
    const rewrite = rewriter(turn.value.flatMap(({ args }) => args));
    const about = (question: Question): Question => ({
      ...question,
      args: question.args.map(rewrite),
      ...(question.kind === "byGroup" && { inner: about(question.inner) }),
    });
    turn = rounds.next(yield turn.value.map(about));
  }
  return turn.value;
}

export const Rounds = { from: toRounds, together, rewritten };

function* answer<T>(structure: T): Rounds<Answered<T>> {
  const questions: Question[] = [];
  replaceSummaries(structure, (question) => questions.push(question));
  if (questions.length === 0) return structure as Answered<T>;
  const answers = yield questions;
  let next = 0;
  return replaceSummaries(structure, () => answers[next++]) as Answered<T>;
}

function replaceSummaries(value: unknown, replace: (question: Question) => unknown): unknown {
  if (isSummary(value)) return replace(value);
  if (Array.isArray(value)) return value.map((item) => replaceSummaries(item, replace));
  if (!isPlainObject(value) || isExpr(value)) return value;
  const entries = Object.entries(value);
  return Object.fromEntries(entries.map(([key, item]) => [key, replaceSummaries(item, replace)]));
}

function isGenerator<T>(value: unknown): value is Generator<unknown, T, unknown> {
  return Object.prototype.toString.call(value) === "[object Generator]";
}
