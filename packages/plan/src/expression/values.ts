import type { Field, ValueOf, ValueType } from "@munge/base";
import { Dates, Typed } from "@munge/base/internal";
import type { DatePart } from "./calendar.ts";
import type { TypeOf } from "./logic.ts";
import type { Expr, Node } from "./nodes.ts";
import { type Operand, operate, toNode, typed } from "./operands.ts";
import { makeNode } from "./typing.ts";

/** The node that reads a column. */
export function columnNode(field: Field): Node<"column"> {
  return makeNode({ kind: "column", name: field.name, ...Typed.of(field) });
}

/** A constant, for where an expression is required. Operands take constants as they are. */
export function literal<V extends ValueOf[ValueType]>(value: V): Expr<TypeOf<V>> {
  return typed(toNode(value));
}

/** Joins two strings. Missing if either is. */
export function concat(a: Operand<"string">, b: Operand<"string">): Expr<"string"> {
  return operate("concat", [a, b], "string");
}

/**
 * Text as a date: ISO 8601, or a `format` made of `YYYY`, `YY`, `MM`, `MMM` (an English name) and `DD`,
 * such as `"DD/MM/YYYY"`. A time may follow, in UTC unless it has an offset. Other text gives missing.
 * Two-digit years run from 1969, unless the format ends as `"DD/MM/YY from 1930"` does.
 */
export function toDate(x: Operand<"string">, format?: string): Expr<"date"> {
  if (format === undefined) return operate("toDate", [x], "string");
  return typed(
    makeNode({ kind: "parseDate", format: Dates.tidyFormat(format) }, [toNode(x, "string")]),
  );
}

/** A part of a date, on the clocks of an IANA time zone. */
export function datePart(x: Operand<"date">, part: DatePart, timeZone = "UTC"): Expr<"number"> {
  return typed(makeNode({ kind: "datePart", part, timeZone }, [toNode(x, "date")]));
}

/** Narrows an expression's type. */
export function hasType<E extends Expr, T extends ValueType>(x: E, type: T): x is E & Expr<T> {
  return x.type === type;
}
