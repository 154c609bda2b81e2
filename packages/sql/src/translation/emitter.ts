import type { Node } from "@munge/plan/internal";
import type { Dialect } from "../dialects/dialect.ts";

/** Writes a SELECT that has each row of `from` once, with its `columns` and with new ones of these `names`. */
export type Extension = (given: { from: string; columns: string[]; names: string[] }) => string;

/** What the SQL of a node may ask of the query around it. */
export interface Emitter {
  readonly dialect: Dialect;
  /** A double with exactly this value. */
  number(value: number): string;
  /** Computes these in an earlier layer, and gives their names. */
  share(...expressions: string[]): string[];
  /** Adds `count` columns by a SELECT over all that is computed so far, and gives their names. */
  extend(count: number, select: Extension): string[];
  /** Ends the translation of a node that stands for several values, with their names. */
  provide(...names: string[]): string;
  /** One of the values that the node's operand provided. */
  part(index: number): string;
  /** What a row with this time and entity gets from its history. */
  recall(node: Node<"past">, operands: readonly string[]): string;
  /** Reads a column of the table. */
  read(column: Node<"column">): string;
  /** A number in [0, 1) for each row, which the seed and the row, or its `key`, alone decide. */
  draw(seed: number, key?: string): string;
}

/** The SQL of one kind of node, given that of its operands. The result can stand as an operand. */
export type Translation<K extends Node["kind"] = Node["kind"]> = (
  node: Node<K>,
  operands: string[],
  emit: Emitter,
) => string;
