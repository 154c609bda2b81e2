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
  // Its keys are its own, even `__proto__`, and so are those of a copy.
  const blank = Object.fromEntries(reasons.map((name) => [name, 0]));
  const results = new Array<Explanation | null>(rows).fill(null);
  for (const [k, own] of byMargin.entries()) {
    if (own.length === 0) continue;
    const out = new Float64Array(own.length * reasons.length);
    const base = sign * addMargin(margins[k], inputs, Int32Array.from(own), out);
    for (const [i, row] of own.entries()) {
      const contributions = { ...blank };
      let total = 0;
      for (let j = 0; j < reasons.length; j++) {
        // Adding 0 turns −0 into 0.
        contributions[reasons[j]] = sign * out[j * own.length + i] + 0;
        total += out[j * own.length + i];
      }
      if (Number.isNaN(total)) continue;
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

/** `out` has all the rows of one reason, and then of the next. Gives the base. */
function addMargin(
  { constant, sums, forests }: ExplainedMargin,
  inputs: readonly Float64Array[],
  rows: Int32Array,
  out: Float64Array,
): number {
  let base = constant;
  for (const { input, reason, mean } of sums) {
    base += mean;
    const [column, offset] = [inputs[input], reason * rows.length];
    for (let i = 0; i < rows.length; i++) out[offset + i] += column[rows[i]] - mean;
  }
  for (const forest of forests) {
    const operands = forest.inputs.map((input) => inputs[input]);
    base += addTreeShap(forest, operands, rows, out);
  }
  return base;
}
