import type { Parser } from "@munge/engine";

export const parser: Parser = ({ exports, output }) => {
  const adapter = output ?? exports;
  if (typeof adapter.read === "function" || typeof adapter.write === "function") return adapter;
  throw new Error("an adapter must export read, write or both.");
};
