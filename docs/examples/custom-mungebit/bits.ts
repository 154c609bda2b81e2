import { columnTransformation, defineColumnMungebit } from "@munge/mungebit";
import { checkOption, cos, maximum, multiply, sin } from "@munge/plan";

/** Puts a number that wraps round, such as an hour, on a circle, so that 23 is next to 0. */
export const cyclic = defineColumnMungebit({
  name: "cyclic",
  accepts: ["number"],
  defaults: { period: undefined as number | undefined },
  check: ({ period = 1 }) => checkOption("period", period, period > 0, "above 0"),
  learn: (x) => ({ largest: maximum(x) }),
  apply(x, { largest }, { period = largest + 1 }) {
    const angle = multiply(x, (2 * Math.PI) / period);
    return { [`${x.name}_sin`]: sin(angle), [`${x.name}_cos`]: cos(angle) };
  },
  describe: (_, { largest }, { period = largest + 1 }) => `wraps round at ${period}`,
});

/** Replaces text with its number of words. */
export const wordCount = columnTransformation((column) =>
  column.map((text: string | null) => text?.match(/\S+/g)?.length ?? 0),
);
