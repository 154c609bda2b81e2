// Scores rows in each of the ways that a model can run.
import { join } from "node:path";
import { writeAtomically } from "@munge/base/internal";
import { toSql } from "@munge/sql";
import { connect } from "@munge/sql/duckdb";
import { deserialize, serialize, toModule } from "@munge/tundra";
import { onTestFinished } from "vitest";
import { folderWith, startCommand } from "#testing";
import { saveTable } from "../../../packages/sql/src/tables/save-table.ts";

const orNull = (score) => (Number.isNaN(score) ? null : score);

/** JSON has no infinity, but reads a number that is too large as one. */
const toJson = (rows) =>
  JSON.stringify(rows, (_, value) => (value === Infinity ? "∞" : value)).replaceAll('"∞"', "1e999");

/** Opens a DuckDB and a server for one test. Its rows have an ascending `id`, the model's `idVar`. */
export async function openWays() {
  const engine = await connect();
  onTestFinished(() => engine.close());
  const root = folderWith();
  let server = null;
  let url = "";

  async function served(file, rows, history) {
    if (history) await writeAtomically(join(root, "past.json"), [toJson(history)]);
    // A write in place is two changes to the server, and its second "Switched" would pass for the next.
    await writeAtomically(join(root, "m.json"), [file]);
    if (server) await server.said("Switched");
    else {
      server = startCommand(root, `serve m.json --port 0${history ? " --history past.json" : ""}`);
      [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(await server.said("Serving"));
    }
    const answer = await fetch(`${url}/predict`, { method: "POST", body: toJson(rows) });
    const results = await answer.json();
    return answer.ok ? results.map(({ prediction }) => prediction) : results;
  }

  async function selected(trained, rows, history) {
    if (history) await saveTable(engine, "past", history, "replace");
    await saveTable(engine, "fresh", rows, "replace");
    const found = await engine.query(
      toSql(trained, { dialect: "duckdb", from: "fresh", history: history && "past" }),
    );
    return found.orderby("id").objects();
  }

  /** A server is told of one history only, so a test that gives one scores once. */
  async function scores(model, rows, history) {
    const options = history && { history };
    const file = serialize(model);
    const { js } = toModule(model);
    const module = await import(`data:text/javascript,${encodeURIComponent(js)}`);
    return {
      batch: Array.from(model.predict(rows, options), orNull),
      row: rows.map((row) => orNull(model.predictRow(row, options))),
      file: Array.from(deserialize(file).predict(rows, options), orNull),
      module: rows.map((row) => orNull(module.predict(row, options))),
      server: await served(file, rows, history),
      duckdb: (await selected(model, rows, history)).map(({ prediction }) => orNull(prediction)),
    };
  }

  return { scores, selected };
}

/** What `scores` gives where every way gives these. */
export const inEveryWay = (scores) =>
  Object.fromEntries(
    ["batch", "row", "file", "module", "server", "duckdb"].map((way) => [way, scores]),
  );
