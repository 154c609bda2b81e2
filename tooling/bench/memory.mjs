// The peak memory of training and of streaming, each in a process of its own.
import { spawnSync } from "node:child_process";
import { appendFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { writeTable } from "@munge/adapters";
import { BIN, savedModel } from "./files.mjs";
import { OUT } from "./python.mjs";
import { printTable } from "./tables.mjs";

const PEAK =
  "data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))";

/** Through a shell that stays, since a process begins with the peak of the one that started it. */
export function node(args) {
  const line = ["-c", '"$@"; exit $?', "sh", process.execPath, ...args];
  const result = spawnSync("sh", line, { cwd: `${OUT}/..`, encoding: "utf8" });
  if (result.status !== 0) throw new Error(result.stderr);
  return result;
}

/** Above that of the process before it made the data. */
function training(rows) {
  const source = `import { munge } from "@munge/munge"; import { table } from "arquero"; import { makeColumns, STEPS } from "./workload.mjs";
    const before = process.memoryUsage.rss();
    munge(table(makeColumns(${rows})), STEPS);
    console.log(1024 * process.resourceUsage().maxRSS - before);`;
  return Number(node(["--input-type=module", "-e", source]).stdout);
}

async function predicting(sizes) {
  const [model, file, scores] = ["model.json", "long.csv", "scores.csv"].map(
    (name) => `${OUT}/${name}`,
  );
  await writeTable(file, await savedModel(model));
  const [, header, body] = /^(.*?\n)(.*)$/s.exec(
    readFileSync(file, "utf8").replace(/(\.\d\d)\d+/g, "$1"),
  );
  const peaks = sizes.map((rows) => {
    writeFileSync(file, header);
    for (let written = 0; written < rows; written += 2000) appendFileSync(file, body);
    const { stderr } = node(["--import", PEAK, BIN, "predict", model, file, "-o", scores]);
    return 1024 * stderr.trim().split("\n").at(-1);
  });
  for (const path of [file, scores]) rmSync(path);
  return peaks;
}

export async function memory() {
  const [small, large] = [200_000, 2_000_000].map(training);
  const [few, many] = await predicting([100_000, 10_000_000]);
  // 16 columns in and 44 out, at 8 bytes a cell.
  const columns = (rows) => 60 * 8 * rows;
  const line = (job, bytes, against, base, aim) => [
    job,
    `${Math.round(bytes / 2 ** 20)} MiB`,
    against,
    (bytes / base).toFixed(2),
    `≤ ${aim}${bytes / base <= aim ? "" : ", **missed**"}`,
  ];
  printTable("Peak memory", [
    ["job", "peak", "beside", "ratio", "aim"],
    line("train, 200,000 rows", small, "its input and output", columns(200_000), 1.5),
    line("train, 2,000,000 rows", large, "its input and output", columns(2_000_000), 1.5),
    line("train, 2,000,000 rows", large, "200,000 rows", small, 12),
    line("munge predict, 10,000,000 rows", many, "100,000 rows", few, 1.5),
  ]);
}
