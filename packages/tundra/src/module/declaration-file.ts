// The types of a standalone module, as the text of its .d.ts file.
import type { Field, ValueType } from "@munge/plan";
import type { Decision } from "../decision/decision.ts";
import type { Classes } from "../scoring/classes.ts";

const INPUT_TYPES: Record<Field["type"], string> = {
  number: "number",
  string: "string",
  factor: "string",
  boolean: "boolean",
  date: "Date | string",
};

const OUTPUT_TYPES: Record<ValueType, string> = {
  number: "number",
  string: "string",
  boolean: "boolean",
  date: "Date",
};

/** Lines that declare `predict`, given the source of its parameters for some fields of its options. */
export type Signatures = (parameters: (...options: string[]) => string) => string[];

/** The whole file. `pastInputs` are the columns that it reads of history. */
export function declarationFile(
  inputs: readonly Field[],
  required: ReadonlySet<string>,
  signatures: Signatures,
  pastInputs: readonly Field[],
): string {
  const history = pastInputs.length > 0 ? ["history: Iterable<PastRow> | HistoryStore"] : [];
  function parameters(...own: string[]): string {
    const options = [...own, ...history];
    if (options.length === 0) return "row: Row";
    const isOptional = options.every((option) => option.includes("?:"));
    return `row: Row, options${isOptional ? "?" : ""}: { ${options.join("; ")} }`;
  }
  const lines = [
    "/** One raw row. `null` is a missing value. */",
    ...rowType("Row", inputs, (name) => required.has(name)),
    ...(history.length > 0 ? historyTypes(pastInputs) : []),
    ...signatures(parameters),
  ];
  return `${lines.join("\n")}\n`;
}

function rowType(name: string, fields: readonly Field[], isRequired: (name: string) => boolean) {
  const lines = fields.map(
    ({ name, type }) =>
      `  ${JSON.stringify(name)}${isRequired(name) ? "" : "?"}: ${INPUT_TYPES[type]} | null;`,
  );
  return [`export interface ${name} {`, ...lines, "}", ""];
}

function historyTypes(fields: readonly Field[]): string[] {
  return [
    "/** One raw row of the history. */",
    ...rowType("PastRow", fields, () => true),
    "export interface HistoryStore {",
    "  add(rows: readonly PastRow[]): this;",
    "  readonly size: number;",
    "}",
    "",
    "/** An empty store of past rows, which forgets what no window can need. */",
    "export function historyStore(options?: {",
    '  /** How long before the latest rows a row may be, and still be scored: such as "7d" for dates, a number for numbers, or Infinity. */',
    "  lateness?: number | string;",
    "}): HistoryStore;",
  ];
}

/** For steps alone, `predict` gives the munged features. */
export function featureSignatures(
  features: readonly { name: string; value: { type: ValueType } }[],
): Signatures {
  const fields = features.map(
    ({ name, value }) => `  ${JSON.stringify(name)}: ${OUTPUT_TYPES[value.type]} | null;`,
  );
  return (parameters) => [`export function predict(${parameters()}): {`, ...fields, "};"];
}

export const REGRESSION_SIGNATURES: Signatures = (parameters) => [
  "/** The predicted value, or NaN if a value that it needs is missing. */",
  `export function predict(${parameters()}): number;`,
];

export function intervalSignatures(level: number): Signatures {
  return (parameters) => [
    ...REGRESSION_SIGNATURES(parameters),
    `/** The range that holds the target for a share of ${level} of new rows. */`,
    `export function predict(${parameters('type: "interval"')}): { low: number; high: number } | null;`,
  ];
}

export function classSignatures(
  { labels }: Classes,
  { threshold, isProbability }: Decision,
): Signatures {
  const isBinary = labels.length === 2;
  return (parameters) => {
    const probability = [
      `/** The ${isProbability ? "probability" : "score"} of the positive class, or NaN if a value that it needs is missing. */`,
      `export function predict(${parameters()}): number;`,
    ];
    return [
      `export type Label = ${labels.map((label) => JSON.stringify(label)).join(" | ")};`,
      ...(isBinary ? probability : []),
      threshold === undefined
        ? "/** The likeliest class. */"
        : `/** The positive class where the score is ${threshold} or more, and else the other. */`,
      `export function predict(${parameters(`type${isBinary ? "" : "?"}: "class"`)}): Label | null;`,
      `export function predict(${parameters('type: "probabilities"')}): Record<string, number> | null;`,
    ];
  };
}

/** These signatures, and that of `explain`. */
export function withExplain(signatures: Signatures, classes: Classes | undefined): Signatures {
  const label = classes && classes.labels.length > 2 ? " class: Label;" : "";
  return (parameters) => [
    ...signatures(parameters),
    "/** What each column adds to a base. They add up to the score before its link and calibration. */",
    `export function explain(${classes ? parameters("class?: Label") : parameters()}): {`,
    `  base: number; contributions: Record<string, number>;${label}`,
    "} | null;",
  ];
}
