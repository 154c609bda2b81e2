import { type Column, checkOptionNames, isPlainObject, isTable } from "@munge/base/internal";
import type { ReplayOptions } from "@munge/munge";
import { type Data, type Expr, MungeError, weightedSum } from "@munge/plan";
import { Explain, Graph, type Node, Plan, Program } from "@munge/plan/internal";
import type { Classifier } from "../classifier.ts";
import { type Hooks, PREDICT_HOOKS } from "../hooks.ts";
import type { Label } from "../scoring/classes.ts";
import type { ModelExpression } from "../scoring/scorer.ts";
import { expressionOf, type TermMeans, type Trained } from "../trained.ts";
import { type Additive, additiveMargins } from "./margins.ts";

/** How to explain. */
export interface ExplainOptions extends ReplayOptions {
  /** The class to explain. By default the positive of two, and of more, each row's likeliest. */
  class?: Label;
  /**
   * Raw rows to measure contributions from, in place of the training rows. A model that does not hold what
   * those were like, such as one from a file of format 1, needs them.
   */
  background?: Data;
}

type Recipe = Parameters<typeof Explain.rows>[0];

/** Gives each distinct item the next number. */
class Numbering<T> {
  private readonly numbers = new Map<T, number>();

  of(item: T): number {
    if (!this.numbers.has(item)) this.numbers.set(item, this.numbers.size);
    return this.numbers.get(item) as number;
  }

  get items(): T[] {
    return [...this.numbers.keys()];
  }
}

function unexplainable(reason: string): MungeError {
  return new MungeError("NOT_EXPLAINABLE", `this model cannot be explained: ${reason}`);
}

/** Explains the scores of a trained container. */
export class Explainer {
  /** The numbers that an explanation is computed from, as expressions over the munged columns. */
  readonly inputs: readonly Node[];
  /** For each reason, the column that has its value: a raw one, or one that some steps make. */
  readonly origins: ReturnType<typeof Explain.originsOf>;
  private readonly reasons: readonly string[];
  private readonly margins;
  private readonly classes: Recipe["classes"];
  private readonly programs = new Map<string, Program>();
  private readonly measured = new WeakMap<object, { absent?: string; recipe: Recipe }>();

  constructor(
    predict: Classifier["predict"],
    private readonly trained: Trained,
    hooks: Hooks,
  ) {
    const expression = expressionOf(predict, trained);
    if (!expression) {
      throw unexplainable(predict ? "it has a predict function of its own." : "it is steps alone.");
    }
    const hook = PREDICT_HOOKS.find((name) => hooks.named(name).length > 0);
    if (hook) throw unexplainable(`its ${hook} hook may change any value.`);
    const sums = additiveMargins(expression);
    if (!sums) {
      throw unexplainable(
        "its score is not a sum of trees and of terms that each read one column. Linear and tree models can be.",
      );
    }

    const { plan } = trained.pipeline;
    const ofColumn = Explain.originsOf(plan);
    const reasonOf = (column: string) => ofColumn.get(column)?.name ?? column;
    const [inputs, reasons] = [new Numbering<Node>(), new Numbering<string>()];
    const read = new Set(
      Graph.columnsRead(
        sums.flatMap(({ forests, terms }) => [...forests, ...terms].map(({ node }) => node)),
      ),
    );
    for (const { name } of plan.output) if (read.has(name)) reasons.of(reasonOf(name));
    this.margins = sums.map((sum) => layOut(sum, inputs, (column) => reasons.of(reasonOf(column))));
    this.classes = classesOf(expression, inputs);
    this.inputs = inputs.items;
    this.reasons = reasons.items;
    this.origins = new Map([...ofColumn.values()].map((origin) => [origin.name, origin]));
  }

  explain(data: unknown, options: ExplainOptions = {}) {
    checkOptionNames(options, ["class", "background", "absent", "history"]);
    Plan.checkAbsent(options);
    if (isPlainObject(data)) {
      const problem = "explain takes a table or an array of rows. Put one row in an array.";
      throw new MungeError("BAD_ARGUMENT", problem);
    }
    const recipe = this.recipe(options);
    const { rows, columns } = this.compute(data, options);
    return Explain.rows(recipe, columns, rows, options.class);
  }

  /** With the covers and the means of training, or of `background`. */
  recipe(options: ExplainOptions): Recipe {
    const { background, history, absent } = options;
    // A table does not change, as an array or a history may. A server passes the same one each time.
    if (!isTable(background) || history !== undefined) return this.measure(options);
    let known = this.measured.get(background);
    if (!known || known.absent !== absent) known = { absent, recipe: this.measure(options) };
    this.measured.set(background, known);
    return known.recipe;
  }

  private measure(options: ExplainOptions): Recipe {
    const { background } = options;
    const found = background === undefined ? undefined : this.compute(background, options);
    if (found?.rows === 0) throw new MungeError("BAD_ARGUMENT", '"background" has no rows.');
    const margins = this.margins.map(({ constant, sums, forests }, k) => {
      const kept = found || sums.length === 0 ? undefined : meansOf(this.trained.means, k);
      return {
        constant,
        sums: sums.map(({ columns, ...sum }) => ({
          ...sum,
          mean: found
            ? meanOfPresent(found.columns[sum.input])
            : columns.reduce(
                (total, column) => total + (kept?.get(column) ?? needsBackground()),
                0,
              ),
        })),
        forests: forests.map((each) => {
          const operands = each.inputs.map((input) => found?.columns[input] as Float64Array);
          const covers = found
            ? Explain.countCovers(each.forest, operands, found.rows)
            : (each.forest.covers ?? needsBackground());
          return { ...each, covers };
        }),
      };
    });
    return { reasons: this.reasons, margins, classes: this.classes };
  }

  private compute(data: unknown, { history, ...options }: ExplainOptions) {
    const { plan } = this.trained.pipeline;
    const { absent = plan.absent } = options;
    const wanted = this.inputs.map((value, i) => ({ name: `x${i}`, value }));
    const program = this.programs.get(absent) ?? new Program({ ...plan, absent }, wanted);
    this.programs.set(absent, program);
    const { rows, columns } = program.run(data, { keepRows: true, history });
    return {
      rows,
      columns: [...columns.values()].map((each) => (each as Column<"number">).values),
    };
  }
}

/** A margin's parts, with the numbers of their inputs and their reasons. */
function layOut(
  { constant, forests, terms }: Additive,
  inputs: Numbering<Node>,
  reasonOf: (column: string) => number,
) {
  const byReason = new Map<number, Additive["terms"][number][]>();
  for (const term of terms) {
    const own = byReason.get(reasonOf(term.column)) ?? [];
    own.push(term);
    byReason.set(reasonOf(term.column), own);
  }
  const sums = [...byReason].map(([reason, own]) => {
    const sum = weightedSum(
      own.map(({ node }) => node as Expr<"number">),
      own.map(({ weight }) => weight),
    );
    const columns = [...new Set(own.map(({ column }) => column))];
    return { reason, input: inputs.of(sum as Node), columns };
  });
  const players = new Numbering<string>();
  return {
    constant,
    sums,
    forests: forests.map(({ node: { forest, args }, weight }) => {
      const columns = args.map((operand) => Graph.columnsRead([operand]).join(", "));
      return {
        forest,
        weight,
        inputs: args.map((operand) => inputs.of(operand)),
        players: columns.map((column) => players.of(column)),
        reasons: columns.map(reasonOf),
      };
    }),
  };
}

/** Only among three classes or more are the probabilities needed, to choose the one to explain. */
function classesOf(
  { classes, scores }: ModelExpression,
  inputs: Numbering<Node>,
): Recipe["classes"] {
  if (!classes) return undefined;
  const needed = scores.length > 2 ? scores : [];
  const { labels, positive } = classes;
  return { labels, positive, inputs: needed.map((score) => inputs.of(score as Node)) };
}

function meansOf(means: TermMeans | undefined, margin: number) {
  return new Map(means?.columns.map((column, i) => [column, means.values[margin]?.[i]]));
}

function meanOfPresent(values: Float64Array): number {
  const present = values.filter((value) => !Number.isNaN(value));
  if (present.length > 0) return present.reduce((sum, value) => sum + value / present.length, 0);
  throw new MungeError(
    "BAD_ARGUMENT",
    'a column that the model reads is missing in every row of "background".',
  );
}

function needsBackground(): never {
  const problem =
    "this model does not hold what its training rows were like, so an explanation needs some raw rows to measure from. Pass them as { background }, or train it again.";
  throw new MungeError("BAD_ARGUMENT", problem, { option: "background" });
}
