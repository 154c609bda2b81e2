import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "#testing";
import { openProject } from "../index.ts";

const sales = Array.from({ length: 40 }, (_, x) => ({ x, shop: x < 30 ? "a" : "b", dep_var: x }));

test("a report is sliced by a raw column that the steps drop", async () => {
  const root = folderWith({
    "models/m.ts": `export default {
      import: { memory: "sales" }, data: { Drop: dropVariables("shop") }, model: "lm",
      evaluate: { report: "r.html", slices: "shop" } };`,
  });
  const project = await openProject(root, { memory: { sales } });
  await project.run("m");
  expect(readFileSync(join(root, "r.html"), "utf8")).toMatch(/>a<\/th><td>30<.*>b<\/th><td>10 </);
});
