import { postgres } from "@munge/adapters";
import { openProject } from "@munge/engine";
import { deserialize } from "@munge/tundra";
import { afterAll, expect, test } from "vitest";
import { folderWith } from "#testing";
import { startPostgres } from "./postgres.ts";

const { url, stop } = await startPostgres();
afterAll(stop);

test("a project reads its data from Postgres, and writes its model and data there", async () => {
  await postgres.writeTable(
    [
      { x: 1, y: 2 },
      { x: 2, y: 4 },
    ],
    { url, table: "line" },
  );
  const definition = {
    import: { postgres: { url, table: "line" } },
    model: ["lm", { target: "y" }],
    export: { postgres: { url, key: "line" }, data: { postgres: { url, table: "copy" } } },
  };
  await (await openProject(folderWith({ "models/m.json": JSON.stringify(definition) }))).run("m");
  const text = await postgres.readText({ url, key: "line" });
  expect(deserialize(text).predictRow({ x: 7 })).toBeNear(14);
  expect(text).not.toContain("127.0.0.1");
  expect((await postgres.readTable({ url, table: "copy" })).numRows()).toBe(2);
});

test("a write that fails late changes nothing", async () => {
  await postgres.writeTable([{ t: "kept" }], { url, table: "notes" });
  // Postgres cannot hold a zero character.
  await expect(
    postgres.writeTable([...Array(50_000).fill({ t: "a" }), { t: "\0" }], { url, table: "notes" }),
  ).rejects.toThrow();
  expect((await postgres.readTable({ url, table: "notes" })).objects()).toEqual([{ t: "kept" }]);
});
