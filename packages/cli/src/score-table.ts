import { type RawColumn, Source, toTable } from "@munge/base/internal";
import type { Data, History } from "@munge/plan";
import type { TundraContainer } from "@munge/tundra";
import { signatureOf } from "@munge/tundra/internal";
import type { ReasonColumns } from "./reason-columns.ts";

export interface ScoreFlags {
  readonly type?: "class" | "probabilities" | "interval";
  readonly absent?: "error" | "missing";
}

export interface ScoreOptions extends ScoreFlags {
  /** Gives the columns that follow the prediction. */
  readonly reasonColumns?: ReasonColumns;
}

/**
 * For each row its id, and `prediction`, a `probability_…` for each class, or `low` and `high`. Steps alone give
 * their columns.
 */
export function scoreTable(
  model: TundraContainer,
  data: Data,
  options: ScoreOptions,
  history?: History,
): Data {
  const { scores, usualType, classes } = signatureOf(model);
  const { type = usualType, absent, reasonColumns } = options;
  if (!scores) return model.munge(data, undefined, { absent, history });
  const source = Source.open(data);
  const { idVar } = model.pipeline.roles;
  const columns = new Map<string, RawColumn>();
  if (idVar !== undefined && source.has(idVar)) columns.set(idVar, source.read(idVar));
  if (type === "probabilities") {
    const rows = model.predict(data, { type, absent, history });
    // Only the results of a plain predict function can say what its classes are.
    const labels = classes?.labels ?? Object.keys(rows.find(Boolean) ?? {});
    for (const label of labels) {
      const probabilities = rows.map((row) => row?.[String(label)]);
      columns.set(`probability_${label}`, probabilities);
    }
  } else if (type === "interval") {
    const intervals = model.predict(data, { type, absent, history });
    for (const end of ["low", "high"] as const) {
      columns.set(
        end,
        Float64Array.from(intervals, (interval) => interval?.[end] ?? Number.NaN),
      );
    }
  } else {
    const predictions = type
      ? model.predict(data, { type, absent, history })
      : model.predict(data, { absent, history });
    columns.set("prediction", predictions);
  }
  for (const [name, column] of reasonColumns?.(data, history) ?? []) columns.set(name, column);
  return toTable(columns);
}
