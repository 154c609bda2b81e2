import { lm } from "@munge/classifiers";
import {
  dropMissingRows,
  imputer,
  lag,
  rolling,
  selectVariables,
  sinceLast,
} from "@munge/mungebits-stdlib";
import { serialize, tundraContainer } from "@munge/tundra";
import { expect } from "vitest";
import { saveTable } from "../../packages/sql/src/tables/save-table.ts";
import { randomEvents } from "./history.ts";
import { folderWith, startCommand } from "./index.ts";

/** Two servers on the table `events` at an address must score as memory does, also after rows are added. */
export async function expectServedFromTable(address, connect) {
  const [past, later, fresh] = [1, 2, 3].map((seed) => randomEvents(seed === 3 ? 70 : 300, seed));
  fresh[0].card = "a' OR 'a' = 'a";
  const mungeProcedure = [
    dropMissingRows("amount"),
    rolling("amount", {
      by: "card",
      time: "at",
      window: "9h",
      delay: "1h",
      statistics: ["sum", "count"],
    }),
    rolling("paid", { by: ["card", "shop"], time: "t", window: 0.7 }),
    lag("amount", { by: "shop", time: "at", steps: [1, 4], delay: "2h" }),
    sinceLast("t"),
    selectVariables(/_/),
    imputer(/_/),
  ];
  const model = await tundraContainer({ ...lm, mungeProcedure }).train(past, { target: "amount" });
  async function write(rows, mode) {
    const engine = await connect();
    await saveTable(engine, "events", rows, mode);
    await engine.close();
  }
  await write(past, "replace");

  const root = folderWith({ "m.json": serialize(model) });
  const urls = await Promise.all(
    [1, 2].map(async () => {
      const line = `serve m.json --port 0 --history ${address} --history-table events`;
      return /http:\/\/127\.0\.0\.1:\d+/.exec(await startCommand(root, line).said("Serving"))[0];
    }),
  );
  const post = (url, body) =>
    fetch(`${url}/predict`, { method: "POST", body: JSON.stringify(body) });
  async function expectScores(history) {
    const wanted = Array.from(model.predict(fresh, { history }), (prediction) => ({ prediction }));
    expect(await (await post(urls[0], fresh)).json()).toBeNear(wanted);
    const singly = await Promise.all(
      fresh.slice(0, 25).map(async (row) => (await post(urls[1], row)).json()),
    );
    expect(singly).toBeNear(wanted.slice(0, 25));
  }
  await expectScores(past);
  await write(later, "append");
  await expectScores([...past, ...later]);
  expect((await post(urls[0], { ...fresh[1], at: "soon" })).status).toBe(400);
  return { expectScores: () => expectScores([...past, ...later]) };
}
