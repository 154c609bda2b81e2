import type { Parser } from "@munge/engine";

export const parser: Parser = ({ exports, output }) => {
  const { parser, preprocessor } = output ?? exports;
  if (typeof parser === "function" || typeof preprocessor === "function")
    return { parser, preprocessor };
  throw new Error("a controller must export a parser, a preprocessor or both.");
};
