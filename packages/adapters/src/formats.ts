export const FORMATS = ["csv", "tsv", "json", "jsonl", "parquet", "arrow", "xlsx"] as const;

type Format = (typeof FORMATS)[number];

const OTHER_ENDINGS: Record<string, Format> = {
  ndjson: "jsonl",
  tab: "tsv",
  pq: "parquet",
  feather: "arrow",
  ipc: "arrow",
  arrows: "arrow",
};

/** The format that a name ends in, before any `.gz`. */
export function formatOf(name: string): Format | undefined {
  const ending = /\.([a-z]+)$/.exec(name.toLowerCase().replace(/\.gz$/, ""))?.[1] ?? "";
  return (
    FORMATS.find((format) => format === ending) ??
    (Object.hasOwn(OTHER_ENDINGS, ending) ? OTHER_ENDINGS[ending] : undefined)
  );
}

/** The format that a file's first bytes mark, if it is not text. */
export function binaryFormatOf(head: Buffer): Format | undefined {
  const start = head.toString("latin1", 0, 6);
  if (start.startsWith("PAR1") && head[4] < 0x20) return "parquet";
  if (start === "ARROW1" || start.startsWith("\xff\xff\xff\xff")) return "arrow";
  return start.startsWith("PK\x03\x04") ? "xlsx" : undefined;
}
