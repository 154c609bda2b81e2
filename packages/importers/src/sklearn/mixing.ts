// Transformers of numbers that make new columns, or that read several at once.
import { counted } from "@munge/base/internal";
import {
  abs,
  bin,
  divide,
  equal,
  greatest,
  ifElse,
  less,
  literal,
  multiply,
  sqrt,
  toNumber,
  weightedSum,
} from "@munge/plan";
import * as v from "valibot";
import { sumOf } from "../estimate.ts";
import { type Feature, listed, numberOf, type Output, type StepResult } from "../step-list.ts";
import { brief } from "./python-values.ts";
import { INDEX, itemAt, NUMBERS, oneEach } from "./shapes.ts";
import { translator } from "./walk.ts";

/**
 * How far a rounded feature may be from one of its cuts and still be on it. A cut is often a training value,
 * whose logarithm here may differ from numpy's in its last bit. The spread of the cuts gives the scale.
 */
export function slackOf({ isRounded }: Feature, cuts: readonly number[]): number {
  const finite = cuts.filter(Number.isFinite);
  if (!isRounded || finite.length === 0) return 0;
  const spread = finite.reduce((a, b) => Math.max(a, b)) - finite.reduce((a, b) => Math.min(a, b));
  return spread > 0 ? 1e-11 * spread : 1e-13 * Math.abs(finite[0]);
}

const BINS = v.object({ cuts: v.array(NUMBERS), isOneHot: v.boolean() });

export const bins = translator(BINS, ({ cuts, isOneHot }, features): StepResult => {
  oneEach(cuts, features);
  const outputs = features.flatMap((feature, i): Output[] => {
    const { name } = feature.column;
    const slack = slackOf(feature, cuts[i]);
    const edges = cuts[i].map((cut) => cut - slack);
    const index = bin(numberOf(feature), edges);
    if (!isOneHot) return [{ name, value: index }];
    return Array.from({ length: edges.length + 1 }, (_, k) => ({
      name: `${name}_${k}`,
      value: toNumber(equal(index, k)),
    }));
  });
  const lines = features.map(
    ({ column }, i) => `${column.name}: ${listed(cuts[i].map(brief), "cut")}`,
  );
  return { outputs, lines };
});

const NORMALIZER = v.object({ norm: v.picklist(["l1", "l2", "max"]) });

export const normalize = translator(NORMALIZER, ({ norm }, features): StepResult => {
  const values = features.map(numberOf);
  const length = {
    l1: () => sumOf(values.map(abs)),
    l2: () => sqrt(sumOf(values.map((x) => multiply(x, x)))),
    max: () => values.map(abs).reduce((a, b) => greatest(a, b)),
  }[norm]();
  const divisor = ifElse(less(length, 10 * Number.EPSILON), 1, length);
  return {
    outputs: features.map(({ column: { name } }, i) => ({
      name,
      value: divide(values[i], divisor),
      isRounded: true,
    })),
    lines: [`scales ${counted(values.length, "column")} of each row to an ${norm} norm of 1`],
  };
});

const POLYNOMIAL = v.object({ products: v.array(v.array(INDEX)) });

export const polynomial = translator(POLYNOMIAL, ({ products }, features): StepResult => {
  const values = features.map(numberOf);
  const outputs = products.map((product): Output => {
    if (product.length === 0) return { name: "bias", value: literal(1) };
    const factors = product.map((index) => itemAt(features, index));
    const powers = [...new Set(factors)].map((factor) => {
      const degree = factors.filter((each) => each === factor).length;
      return degree === 1 ? factor.column.name : `${factor.column.name}^${degree}`;
    });
    return {
      name: powers.join(" "),
      value: product.map((index) => values[index]).reduceRight((a, b) => multiply(a, b)),
      isRounded: factors.some(({ isRounded }) => isRounded),
    };
  });
  const names = outputs.map(({ name }) => name);
  return { outputs, lines: [listed(names, "product")] };
});

const PROJECTION = v.object({
  components: v.array(NUMBERS),
  offsets: NUMBERS,
  scales: v.nullable(NUMBERS),
});

export const project = translator(PROJECTION, (part, features): StepResult => {
  const { components, offsets, scales, type } = part;
  const values = features.map(numberOf);
  const outputs = components.map((weights, k): Output => {
    const sum = weightedSum(values, oneEach(weights, values), -itemAt(offsets, k));
    const value = scales ? divide(sum, itemAt(scales, k)) : sum;
    return { name: `${type.toLowerCase()}${k}`, value, isRounded: true };
  });
  const names = features.map(({ column }) => column.name);
  const line = `${counted(components.length, "component")} of ${listed(names, "column")}`;
  return { outputs, lines: [line] };
});
