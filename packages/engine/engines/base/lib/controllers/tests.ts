import type { Parser } from "@munge/engine";

export const parser: Parser = ({ output }) => {
  const tests = typeof output === "function" ? { "": output } : output;
  const values = Object.values(tests ?? {});
  if (values.length > 0 && values.every((test) => typeof test === "function")) return tests;
  throw new Error(
    "a test file must have a function, or an object of functions, as its default export.",
  );
};
