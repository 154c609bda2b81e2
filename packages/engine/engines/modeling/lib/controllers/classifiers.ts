import type { Parser } from "@munge/engine";

export const parser: Parser = ({ exports, output, resource }) => {
  const { keyword = resource.split("/").at(-1), train, predict, serializer } = output ?? exports;
  if (typeof train === "function" && typeof predict === "function")
    return { keyword, train, predict, serializer };
  throw new Error("a classifier must export train and predict.");
};
