import { columnTransformation, defineColumnMungebit, mungebit } from "@munge/mungebit";

const scale = mungebit(
  columnTransformation((column, { input, trained }, factor) => {
    if (!trained) input.factor = factor;
    return column.map((value) => value * input.factor);
  }),
);
scale.run([{ x: 1 }], "x", 3);
console.log(JSON.stringify(scale.run([{ x: 5 }], "x").objects()));

export const wrongUses = () => [
  // @ts-expect-error The table is arquero's, and has its types.
  scale.run([{ x: 5 }], "x").rows(),
  // @ts-expect-error There is no such type of column.
  defineColumnMungebit({ name: "same", accepts: ["integer"], apply: (x) => x }),
];
