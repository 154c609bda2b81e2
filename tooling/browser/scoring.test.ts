import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gbm } from "@munge/classifiers";
import { imputer, newVariable } from "@munge/mungebits-stdlib";
import { serialize, toModule, tundraContainer } from "@munge/tundra";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { penguins, ROOT } from "#testing";
import { importedPipeline, SAVED_PIPELINES } from "../testing/pipelines.ts";
import { newPage, serveFiles } from "./chromium.ts";

const birds = penguins.filter("d => d.mass > 0");
const bird = birds.object(0);
const train = (steps, data = birds) =>
  tundraContainer({ ...gbm, mungeProcedure: steps }).train(data, { target: "mass" });

/** What a module shows as the page's title, where `eval` is forbidden. */
async function titleFrom(files) {
  const { page, errors } = await newPage();
  const html = '<script type="module" src="main.js"></script>';
  await page.goto(
    await serveFiles({ "/": html, ...files }, { "content-security-policy": "default-src 'self'" }),
  );
  expect(errors).toEqual([]);
  return Number(await page.title());
}

function bundled(contents) {
  const stdin = { contents, resolveDir: join(ROOT, "tooling") };
  return buildSync({ stdin, bundle: true, format: "esm", write: false }).outputFiles[0].text;
}

test("a standalone module scores under a policy that forbids eval", async () => {
  const model = await train([
    imputer(),
    newVariable("ratio", (row) => row.beak_length / row.beak_depth),
  ]);
  const main = `import { predict } from "./model.js"; document.title = predict(${JSON.stringify(bird)});`;
  expect(await titleFrom({ "/main.js": main, "/model.js": toModule(model).js })).toBe(
    model.predictRow(bird),
  );
});

test("the browser-safe packages bundle, load a model and score a row", async () => {
  const model = await train([imputer()]);
  const contents = `export * from "@munge/stagerunner"; export * from "@munge/classifiers"; export * from "@munge/mungebits-stdlib";
    import { deserialize } from "@munge/tundra";
    document.title = deserialize(${JSON.stringify(serialize(model))}).predictRow(${JSON.stringify(bird)});`;
  expect(await titleFrom({ "/main.js": bundled(contents) })).toBe(model.predictRow(bird));
});

test("a pipeline from Python is imported in the page", async () => {
  const { model, rows } = importedPipeline("logistic-two");
  const file = readFileSync(join(SAVED_PIPELINES, "logistic-two.json"), "utf8");
  const contents = `import { importModel } from "@munge/importers";
    const bytes = new TextEncoder().encode(${JSON.stringify(file)});
    document.title = importModel(bytes).predictRow(${JSON.stringify(rows[0])});`;
  expect(await titleFrom({ "/main.js": bundled(contents) })).toBe(model.predictRow(rows[0]));
});
