import type { Parser } from "@munge/engine";

export const parser: Parser = ({ output }) => {
  if (typeof output === "function") return output;
  if (typeof output === "object" && output !== null) return () => output;
  throw new Error("a stage must have (options, project) => stage as its default export.");
};
