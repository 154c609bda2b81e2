// The functions of text. The evaluator and the row compiler both call these, so the two cannot disagree.
import type { Scalar } from "@munge/base/internal";
import type { TextKind } from "../expression/nodes.ts";
import { toLower, toUpper, withoutAccents } from "./characters.ts";

/** A number in decimals, in a form that JavaScript and each engine read alike. */
export const NUMBER_PATTERN = "^[-+]?(?:[0-9]+(?:[.][0-9]*)?|[.][0-9]+)(?:[eE][-+]?[0-9]{1,3})?$";
/** Postgres fails on a number of some thousands of digits. */
export const LONGEST_NUMBER = 400;

const NUMBER = /* @__PURE__ */ new RegExp(NUMBER_PATTERN);
const SURROGATE = /[\ud800-\udfff]/;

/** Operands are present, but for what `replace` puts in. Empty text is missing. */
export const TEXT = {
  lower: toLower,
  upper: toUpper,
  removeAccents: (x: string) => withoutAccents(x) || null,
  trim: (x: string) => x.trim() || null,
  length: (x: string) => (SURROGATE.test(x) ? Array.from(x).length : x.length),
  slice: (x: string, start: number, end: number) =>
    (SURROGATE.test(x) ? Array.from(x).slice(start, end).join("") : x.slice(start, end)) || null,
  contains: (x: string, part: string) => +x.includes(part),
  startsWith: (x: string, part: string) => +x.startsWith(part),
  endsWith: (x: string, part: string) => +x.endsWith(part),
  replace: (x: string, from: string, to: string | null) => x.split(from).join(to ?? "") || null,
  split: (x: string, separator: string, index: number) => x.split(separator).at(index) || null,
  parseNumber(x: string) {
    const number = x.length <= LONGEST_NUMBER && NUMBER.test(x) ? Number(x) : Number.NaN;
    // Adding 0 turns −0 into 0.
    return Number.isFinite(number) ? number + 0 : Number.NaN;
  },
  formatNumber: (x: number) => String(x),
} satisfies Record<TextKind, (...operands: never[]) => Scalar>;

/** How many operands, from the first, make a function of text missing if they are. */
export function requiredOperands({ kind, args }: { kind: TextKind; args: readonly unknown[] }) {
  return kind === "replace" ? 2 : args.length;
}
