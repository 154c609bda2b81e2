// Boosting on a whole cluster: our steps, then xgboost.spark, then one model that takes raw rows.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { importModel } from "@munge/importers";
import { imputer, oneHotEncoder, scaler } from "@munge/mungebits-stdlib";
import { type Connection, mungeOn, scoreOn } from "@munge/sql";
import { describe, expect, test } from "vitest";
import { folderWith } from "#testing";
import { MODEL_TOOLS } from "./model-tools.mjs";
import { install, TABLE_TOOLS } from "./python.mjs";
import type { startSpark } from "./spark.mjs";

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const SCRIPT = here("../../docs/examples/spark-boosting/boost.py");
const PACKAGES = [...MODEL_TOOLS, ...TABLE_TOOLS];
const ROWS = 2000;

/** Eight carriers make the vectors sparse, and `wind` reaches XGBoost with its gaps. */
const FLIGHTS = `CREATE TABLE flights USING parquet AS
  SELECT id, IF(id % 11 = 0, NULL, distance) AS distance, IF(id % 7 = 0, NULL, wind) AS wind,
    concat('carrier ', carrier) AS carrier,
    INT(distance / 1000 + wind / 10 + carrier % 3 + id % 5 / 4 > 3.5) AS late
  FROM (
    SELECT id, DOUBLE(id * 7919 % 2003) AS distance, DOUBLE(id * 31 % 23) AS wind, id * 13 % 8 AS carrier
    FROM range(0, ${ROWS}, 1, 2)
  )`;

interface Running {
  readonly cluster: Awaited<ReturnType<typeof startSpark>>;
  readonly engine: Connection;
}

/** Declares the tests, for a cluster that the caller starts. */
export function boostsOnCluster(running: () => Running): void {
  describe("xgboost.spark", () => {
    test("trains on the steps' output, and its import scores raw rows as it does", async () => {
      const { cluster, engine } = running();
      const byId = (table: string) => engine.query(`SELECT * FROM ${table} ORDER BY id`);
      const [booster, scores] = ["booster.ubj", "scores"].map((name) => join(folderWith(), name));

      await engine.query(FLIGHTS);
      const steps = await mungeOn(
        engine,
        "flights",
        [imputer("distance"), scaler("distance"), oneHotEncoder("carrier")],
        { target: "late", idVar: "id" },
      );
      await scoreOn(engine, steps, { from: "flights", into: "prepared" });

      const prepared = join(cluster.warehouse, "prepared");
      const log = await cluster.submit(PACKAGES, SCRIPT, [prepared, booster, scores]);
      const workers = log.match(/(?<=Executor added: \S+ on )worker-\S+/g);
      expect(new Set(workers).size).toBe(2);
      expect(log).toContain("on 2 workers");

      const theirs = await byId(`parquet.\`${scores}\``);
      const model = importModel(readFileSync(booster), { mungeProcedure: steps, check: theirs });
      await scoreOn(engine, model, { from: "flights", into: "flight_scores" });
      const onSpark = (await byId("flight_scores")).array("prediction");
      const inMemory = model.predict(await byId("flights"));

      const expected: number[] = Array.from(theirs.array("prediction"));
      expect(Math.max(...expected) - Math.min(...expected)).toBeGreaterThan(0.9);
      for (const ours of [onSpark, inMemory]) {
        expect(ours).toHaveLength(ROWS);
        const differences = expected.map((score, i) => Math.abs(Number(ours[i]) - score));
        expect(Math.max(...differences)).toBeLessThan(1e-5);
      }
    });

    test.each([
      ["ruff", "check", "--no-cache"],
      ["ruff", "format", "--check", "--no-cache"],
      ["mypy", "--cache-dir=/dev/null"],
    ])("has an example that passes %s %s", (tool, ...args) => {
      const run = () =>
        execFileSync(join(install(MODEL_TOOLS), "bin", tool), [...args, SCRIPT], {
          cwd: here("../python"),
          stdio: ["ignore", "inherit", "inherit"],
        });
      expect(run).not.toThrow();
    });
  });
}
