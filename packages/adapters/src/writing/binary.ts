import type { Data, Value, ValueType } from "@munge/plan";
import { toArray, toFrame } from "@munge/plan/internal";

const PARQUET_TYPES = {
  number: "DOUBLE",
  string: "STRING",
  boolean: "BOOLEAN",
  date: "TIMESTAMP",
} as const;

export async function* encodeBinary(
  batches: Iterable<Data> | AsyncIterable<Data>,
  format: "parquet" | "arrow",
): AsyncGenerator<Uint8Array> {
  const columns = new Map<string, { type: ValueType; data: Value[] }>();
  for await (const batch of batches) {
    for (const [name, column] of toFrame(batch).columns) {
      const values = toArray(column).map((value) => (Number.isNaN(value) ? null : value));
      const { type = column.type, data = [] } = columns.get(name) ?? {};
      for (const value of values) data.push(value);
      // A batch with no values has no type of its own.
      columns.set(name, {
        type: values.some((value) => value !== null) ? column.type : type,
        data,
      });
    }
  }
  if (format === "parquet") {
    const { parquetWriteBuffer } = await import("hyparquet-writer");
    const columnData = [...columns].map(([name, { type, data }]) => ({
      name,
      data,
      type: PARQUET_TYPES[type],
      nullable: true,
    }));
    yield new Uint8Array(parquetWriteBuffer({ columnData }));
    return;
  }
  const arrow = await import("@uwdata/flechette");
  const types = {
    number: arrow.float64(),
    string: arrow.utf8(),
    boolean: arrow.bool(),
    date: arrow.timestamp(arrow.TimeUnit.MILLISECOND, "UTC"),
  };
  const table = arrow.tableFromColumns(
    [...columns].map(
      ([name, { type, data }]) =>
        [name, arrow.columnFromArray(data, types[type])] as [
          string,
          ReturnType<typeof arrow.columnFromArray>,
        ],
    ),
  );
  yield arrow.tableToIPC(table, { format: "file" }) as Uint8Array;
}
