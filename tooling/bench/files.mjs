// Reading CSV, and the memory that training and streaming take.
import { execFileSync, spawnSync } from "node:child_process";
import { appendFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { readTable, writeTable } from "@munge/adapters";
import { lm } from "@munge/classifiers";
import { tundraContainer } from "@munge/tundra";
import { saveModel } from "@munge/tundra/fs";
import { fromCSV, table } from "arquero";
import { printTable } from "./measure.mjs";
import { OUT } from "./python.mjs";
import { Results, timed } from "./rounds.mjs";
import { checkSquares } from "./steps.mjs";
import { makeColumns, NUMERIC, STEPS } from "./workload.mjs";

export const BIN = fileURLToPath(new URL("../../packages/cli/bin/munge.js", import.meta.url));
const PEAK =
  "data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))";

/** A model of the standard workload, saved. */
export async function savedModel(file) {
  const columns = makeColumns(2000);
  const model = tundraContainer({ ...lm, mungeProcedure: STEPS });
  await saveModel(
    file,
    await model.train(table({ ...columns, dep_var: columns.x0.map((x) => x || Math.random()) })),
  );
  return table(columns);
}

export async function reading(peer) {
  const file = `${OUT}/standard.csv`;
  await writeTable(file, table(makeColumns(200_000)));
  const read = await readTable(file);
  checkSquares(
    NUMERIC.map((name) => read.column(name)),
    await peer.ask("mean squares", "read", file),
    "pandas",
  );
  const results = new Results();
  const peers = {
    pandas: [() => peer.ask("time", "read", file), 2.5],
    arquero: [timed(() => fromCSV(readFileSync(file, "utf8"))), 1],
  };
  await results.add(
    "read the CSV",
    timed(() => readTable(file)),
    peers,
    5,
  );
  results.print("Files");
}

export async function memory() {
  const training = (rows) => {
    const source = `import { munge } from "@munge/munge"; import { table } from "arquero"; import { makeColumns, STEPS } from "./workload.mjs";
      const before = process.memoryUsage.rss();
      munge(table(makeColumns(${rows})), STEPS);
      console.log(1024 * process.resourceUsage().maxRSS - before);`;
    return Number(
      execFileSync(process.execPath, ["--input-type=module", "-e", source], { cwd: `${OUT}/..` }),
    );
  };
  const [small, large] = [200_000, 2_000_000].map(training);
  // 16 columns in and 44 out, at 8 bytes a cell.
  const floor = (rows) => 60 * 8 * rows;

  const [model, file] = [`${OUT}/model.json`, `${OUT}/long.csv`];
  await writeTable(file, await savedModel(model));
  const [, header, body] = /^(.*?\n)(.*)$/s.exec(
    readFileSync(file, "utf8").replace(/(\.\d\d)\d+/g, "$1"),
  );
  const [few, many] = [100_000, 10_000_000].map((rows) => {
    writeFileSync(file, header);
    for (let written = 0; written < rows; written += 2000) appendFileSync(file, body);
    const { status, stderr } = spawnSync(
      process.execPath,
      ["--import", PEAK, BIN, "predict", model, file, "-o", "/dev/null"],
      { encoding: "utf8" },
    );
    if (status !== 0) throw new Error(stderr);
    return 1024 * stderr.trim().split("\n").at(-1);
  });
  rmSync(file);
  const line = (job, bytes, against, base) => [
    job,
    `${Math.round(bytes / 2 ** 20)} MiB`,
    `${(bytes / base).toFixed(2)} × ${against}`,
  ];
  printTable("Peak memory", [
    line("train, 200,000 rows", small, "its input and output", floor(200_000)),
    line("train, 2 million rows", large, "its input and output", floor(2_000_000)),
    line("train, 2 million rows", large, "200,000 rows", small),
    line("munge predict, 10 million rows", many, "100,000 rows", few),
  ]);
}
