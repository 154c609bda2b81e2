// The file that `munge_export.save` writes.
import { MungeError } from "@munge/plan";
import * as v from "valibot";
import { type ImportOptions, refuseOptions } from "../options.ts";
import { FLOAT32_TOLERANCE, type PythonModel } from "../python-model.ts";
import { shaped } from "../refusals.ts";
import { estimateOf } from "./models.ts";
import { LABEL, NUMBERS, PART, VALUE } from "./shapes.ts";

const VERSION = 1;

const EXPORT = v.object({
  version: v.literal(VERSION),
  columns: v.array(
    v.object({
      name: v.string(),
      type: v.picklist(["number", "string", "boolean", "other"]),
      missingAs: VALUE,
      values: v.array(VALUE),
    }),
  ),
  labels: v.nullable(v.array(LABEL)),
  takesInfinity: v.boolean(),
  /** Some step passes on an array of float32. */
  hasFloat32: v.optional(v.boolean(), false),
  model: PART,
  recorded: v.object({
    scores: v.optional(v.array(NUMBERS)),
    margins: v.optional(v.array(NUMBERS)),
    classes: v.optional(v.array(LABEL)),
  }),
});

export function readExport(document: Record<string, unknown>, options: ImportOptions): PythonModel {
  if (typeof document.version === "number" && document.version > VERSION) {
    const problem = "a newer munge_export.py wrote this file. Upgrade Munge.";
    throw new MungeError("NEWER_FORMAT", problem);
  }
  const ofBoosters = ["categories", "booleans", "missing", "iterations"] as const;
  refuseOptions(options, ofBoosters, "a scikit-learn pipeline");
  const { columns, labels, takesInfinity, hasFloat32, model, recorded } = shaped(EXPORT, document);
  const isArray = columns.every(({ name }, i) => name === `x${i}`);
  return {
    keyword: "sklearn",
    inputs: columns.map(({ name, type, missingAs }) => ({
      name: isArray ? undefined : name,
      type,
      missingAs,
    })),
    labels: labels ?? undefined,
    recorded: { ...recorded, values: columns.map(({ values }) => values) },
    translate(features, translation) {
      if (hasFloat32) translation.tolerance = FLOAT32_TOLERANCE;
      return estimateOf(model, features, { translation, takesInfinity, depth: 0 });
    },
  };
}
