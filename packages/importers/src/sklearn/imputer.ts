import {
  coalesce,
  type Expr,
  equal,
  hasType,
  ifElse,
  isMissing,
  literal,
  toNumber,
} from "@munge/plan";
import * as v from "valibot";
import type { Feature, Output, PythonValue, StepResult } from "../step-list.ts";
import { brief, inColumn, missingAs } from "./python-values.ts";
import { INDEX, itemAt, VALUE } from "./shapes.ts";
import { translator } from "./walk.ts";

const IMPUTER = v.object({
  missing: VALUE,
  fills: v.array(v.object({ column: INDEX, value: VALUE })),
  indicators: v.array(INDEX),
});

export const impute = translator(
  IMPUTER,
  ({ missing, fills, indicators }, features): StepResult => {
    const filled = fills.map(({ column, value }) => fill(itemAt(features, column), missing, value));
    const flags = indicators.map((column): Output => {
      const feature = itemAt(features, column);
      return {
        name: `${feature.column.name}_missing`,
        value: toNumber(isSought(feature, missing)),
      };
    });
    const lines = [
      ...fills.map(({ column, value }) => `${features[column].column.name}: ${brief(value)}`),
      ...flags.map(({ name }) => `${name}: 1 where it was missing`),
    ];
    return { outputs: [...filled, ...flags], lines };
  },
);

/** Whether the imputer's `missing_values` is what this feature's missing values are in Python. */
function seeksMissing(feature: Feature, missing: PythonValue): boolean {
  const held = missingAs(feature);
  // Among numbers, None has become NaN.
  const isNumeric = feature.column.type === "number" && held === null;
  return Object.is(held, missing) || (isNumeric && Number.isNaN(missing));
}

function isSought(feature: Feature, missing: PythonValue): Expr<"boolean"> {
  if (seeksMissing(feature, missing)) return isMissing(feature.column);
  const sought = inColumn(missing, feature.column);
  return sought === undefined ? literal(false) : coalesce(equal(feature.column, sought), false);
}

function fill(feature: Feature, missing: PythonValue, value: PythonValue): Output | Feature {
  const { column, isRounded } = feature;
  const fillsMissing = seeksMissing(feature, missing);
  if (!fillsMissing && inColumn(missing, column) === undefined) return feature;
  // The mean of booleans is a number.
  const isFraction = typeof value === "number" && inColumn(value, column) === undefined;
  const x: Expr = isFraction && hasType(column, "boolean") ? toNumber(column) : column;
  const held = x === column ? inColumn(value, column) : value;
  const { name } = column;
  if (fillsMissing) {
    // Where the column cannot hold the value, as with "unknown" among numbers, missing stands for it.
    if (held === undefined) return { ...feature, missingAs: value };
    return { name, value: coalesce(x, held), isRounded };
  }
  const replaced = ifElse(isSought(feature, missing), held ?? null, x);
  const standsFor = held === undefined ? value : feature.missingAs;
  return { name, value: replaced, isRounded, missingAs: standsFor };
}
