// What is promised to users is written out in `snapshot`. After a deliberate change to it, run
// `npm run api:update` and commit the difference.
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { commandPage } from "./command.ts";
import { libraryPages } from "./library.ts";
import { serverPage } from "./server.ts";

const pages = { ...(await libraryPages()), command: commandPage(), server: await serverPage() };
const ADVICE = "The public API has changed. If that is meant, run: npm run api:update";

test.each(Object.keys(pages))("%s is as its snapshot has it", async (name) => {
  await expect(pages[name], ADVICE).toMatchFileSnapshot(`snapshot/${name}.txt`);
});

test("no subpath has gone that has a snapshot", () => {
  const files = readdirSync(new URL("snapshot", import.meta.url));
  const gone = files.filter((file) => !(file.replace(/\.txt$/, "") in pages));
  expect(gone, "If that is meant, delete its file.").toEqual([]);
});
