// From the probability that each class beats each other, to the probability of each: the second method of
// Wu, Lin and Weng (2004). libsvm stops its search early, so its answer is that of its very steps.
import {
  abs,
  add,
  divide,
  greatest,
  ifElse,
  less,
  literal,
  multiply,
  negate,
  subtract,
} from "@munge/plan";
import { type Numeric, normalized, sumOf } from "../estimate.ts";
import { unsupported } from "../refusals.ts";

const MOST_CLASSES = 12;

/** A plan has no loops, so these are written out. A row that needed more would get no score. */
function sweepsFor(classes: number): number {
  return classes === 2 ? 3 : 8;
}

/** Each two classes, in libsvm's order. */
export function pairsOf(classes: number): [number, number][] {
  const all = Array.from({ length: classes }, (_, i) => i);
  return all.flatMap((i) => all.slice(i + 1).map((j): [number, number] => [i, j]));
}

/** `wins` has, for each two classes, the probability of the first. It minimises pᵀQp where p adds up to 1. */
export function couple(wins: readonly Numeric[], classes: number): Numeric[] {
  if (classes > MOST_CLASSES) {
    const advice = "Use CalibratedClassifierCV in place of probability=True.";
    throw unsupported(`the probabilities of over ${MOST_CLASSES} classes`, advice);
  }
  const Q = matrixOf(wins, classes);
  const times = (p: readonly Numeric[], t: number) => dot(Q[t], p);
  let p: Numeric[] = Q.map(() => literal(1 / classes));
  for (let sweep = 0; ; sweep++) {
    const Qp = Q.map((_, t) => times(p, t));
    const pQp = dot(p, Qp);
    const error = Qp.map((each) => abs(subtract(each, pQp))).reduce((a, b) => greatest(a, b));
    const isDone = less(error, 0.005 / classes);
    if (sweep === sweepsFor(classes)) return p.map((each) => ifElse(isDone, each, null));

    // The steps do not depend on the scale of p, so it is brought back to 1 once a sweep.
    const next = [...p];
    let [square, total]: Numeric[] = [pQp, literal(1)];
    for (let t = 0; t < classes; t++) {
      const own = t === 0 ? Qp[0] : times(next, t);
      const target = divide(square, total);
      const step = divide(subtract(target, own), Q[t][t]);
      next[t] = add(next[t], step);
      square = add(square, multiply(step, add(target, own)));
      total = add(total, step);
    }
    p = normalized(next).map((each, t) => ifElse(isDone, p[t], each));
  }
}

function matrixOf(wins: readonly Numeric[], classes: number): Numeric[][] {
  const Q = Array.from({ length: classes }, (): Numeric[] => []);
  const losses = Q.map((): Numeric[] => []);
  for (const [k, [i, j]] of pairsOf(classes).entries()) {
    const loss = subtract(1, wins[k]);
    Q[i][j] = negate(multiply(wins[k], loss));
    Q[j][i] = Q[i][j];
    losses[i].push(loss);
    losses[j].push(wins[k]);
  }
  for (const [t, own] of losses.entries()) Q[t][t] = dot(own, own);
  return Q;
}

function dot(a: readonly Numeric[], b: readonly Numeric[]): Numeric {
  return sumOf(a.map((each, i) => multiply(each, b[i])));
}
