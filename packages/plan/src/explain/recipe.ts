// Explanations, from plain data and columns of numbers. A standalone module runs this same code.
import { MungeError } from "@munge/base";
import { show, showSome } from "@munge/base/internal";
import { addTreeShap, type ExplainedForest } from "./tree-shap.ts";

type Label = number | string | boolean;

/** A margin, as a sum of parts. An `input` is the index of a column of numbers. */
export interface ExplainedMargin {
  readonly constant: number;
  /** Each is all that one reason adds outside trees, with its mean. */
  readonly sums: readonly {
    readonly input: number;
    readonly reason: number;
    readonly mean: number;
  }[];
  readonly forests: readonly (ExplainedForest & { readonly inputs: readonly number[] })[];
}

export interface Recipe {
  readonly reasons: readonly string[];
  /** One for a regression or two classes, and else one for each class. */
  readonly margins: readonly ExplainedMargin[];
  /** With the input of each one's probability. */
  readonly classes?: {
    readonly labels: readonly Label[];
    readonly positive: number;
    readonly inputs: readonly number[];
  };
}

/** Why a row got its score. The base and the contributions add up to the score before its link. */
export interface Explanation {
  /** The mean of that sum over the training rows. */
  readonly base: number;
  /** What each column adds to the base: its SHAP value. */
  readonly contributions: Record<string, number>;
  /** With three classes or more, the one that is explained. */
  readonly class?: Label;
}

/** For each row its explanation, or `null` where it has no score. `label` is the class to explain, if any. */
export function explainRows(
  { reasons, margins, classes }: Recipe,
  inputs: readonly Float64Array[],
  rows: number,
  label?: Label,
): (Explanation | null)[] {
  const asked = label === undefined ? undefined : classIndex(classes?.labels, label);
  const hasMany = margins.length > 1;
  const byMargin = margins.map((): number[] => []);
  for (let row = 0; row < rows; row++) {
    const scores = hasMany ? classes?.inputs.map((input) => inputs[input][row]) : undefined;
    byMargin[scores ? (asked ?? scores.indexOf(Math.max(...scores))) : 0]?.push(row);
  }
  // Of two classes, the margin of one is minus that of the other.
  const sign = !hasMany && asked !== undefined && asked !== classes?.positive ? -1 : 1;
  const width = reasons.length;
  const results = new Array<Explanation | null>(rows).fill(null);
  for (const [k, own] of byMargin.entries()) {
    if (own.length === 0) continue;
    const out = new Float64Array(own.length * width);
    const base = sign * addMargin(margins[k], inputs, own, out, width);
    for (const [i, row] of own.entries()) {
      const values = out.subarray(i * width, (i + 1) * width);
      if (values.includes(Number.NaN)) continue;
      const contributions = Object.fromEntries(
        reasons.map((name, j) => [name, sign * values[j] + 0]),
      );
      results[row] = { base, contributions, ...(hasMany && { class: classes?.labels[k] }) };
    }
  }
  return results;
}

function classIndex(labels: readonly Label[] | undefined, label: Label): number {
  const index = labels?.findIndex((each) => String(each) === String(label)) ?? -1;
  if (index >= 0) return index;
  const wanted = labels ? `one of ${showSome(labels, labels.length)}` : "left out of a regression";
  throw new MungeError("BAD_ARGUMENT", `"class" must be ${wanted}, not ${show(label)}.`);
}

/** Gives the base. */
function addMargin(
  { constant, sums, forests }: ExplainedMargin,
  inputs: readonly Float64Array[],
  rows: readonly number[],
  out: Float64Array,
  width: number,
): number {
  let base = constant;
  for (const { input, reason, mean } of sums) {
    base += mean;
    for (const [i, row] of rows.entries()) out[i * width + reason] += inputs[input][row] - mean;
  }
  for (const forest of forests) {
    const operands = forest.inputs.map((input) => inputs[input]);
    base += addTreeShap(forest, operands, rows, out, width);
  }
  return base;
}
