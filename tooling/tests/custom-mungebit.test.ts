import { execSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inNewProcess, ROOT } from "#testing";

test("an outside package's bits pass the kit, and its models load where it is not installed", () => {
  const cwd = join(ROOT, "docs/examples/custom-mungebit");
  expect(execSync("npm start", { cwd, encoding: "utf8" })).toContain("Both bits keep the laws.");
  const source = `import { loadModel } from "@munge/tundra/fs";
    reply([
      await import("custom-mungebit").catch(({ code }) => code),
      (await loadModel(input + "/portable.json")).predictRow({ hour: 12 }),
      (await loadModel(input + "/both.json", { trustCode: true })).predictRow({ hour: 0, notice: "a b" }),
    ]);`;
  expect(inNewProcess(source, join(cwd, "out"))).toBeNear(["ERR_MODULE_NOT_FOUND", 150, 50]);
});
