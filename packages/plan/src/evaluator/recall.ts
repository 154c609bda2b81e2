import { Column, type Scalar } from "@munge/base/internal";
import type { Node } from "../expression/nodes.ts";
import { eachEntity } from "../history/entities.ts";
import type { Track } from "../history/track.ts";

/** The columns of nodes that read one track, given the time and the entity of each row. */
export function recallColumns(
  nodes: readonly Node<"past">[],
  track: Track,
  [time, ...by]: readonly Column[],
): Column[] {
  const times = (time as Column<"number">).values;
  const keys = by.map((column) =>
    column.type === "string" ? (Column.toArray(column) as Scalar[]) : column.values,
  );
  const results = nodes.map(({ type }) =>
    type === "string"
      ? new Array<Scalar>(times.length).fill(null)
      : new Float64Array(times.length).fill(Number.NaN),
  );

  const asked = nodes.map(({ statistic, size, delay }) => ({ statistic, size, delay }));
  eachEntity(keys, times, (entity, rows) => {
    const series = track.seriesOf(entity);
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      for (let k = 0; k < asked.length; k++) {
        const value = track.recall(asked[k], series, times[row]);
        if (value !== null) results[k][row] = value;
      }
    }
  });
  return nodes.map(({ type, levels }, k) =>
    type === "string"
      ? Column.from(results[k], { type, levels }, "history")
      : { type, values: results[k] as Float64Array },
  );
}
