import { gbm, lm } from "@munge/classifiers";
import { crossValidate, htmlReport } from "@munge/evaluate";
import { imputer, oneHotEncoder, scaler } from "@munge/mungebits-stdlib";
import { tundraContainer } from "@munge/tundra";
import { expect, test } from "vitest";
import { penguins } from "#testing";
import { newPage } from "./chromium.ts";

const HOSTILE = '</title></svg><img src=x onerror="alert(1)">&amp;';
const data = penguins
  .objects()
  .filter(({ sex }) => sex !== null)
  .map(({ island, species, ...rest }) => ({
    ...rest,
    species: species + HOSTILE,
    [HOSTILE]: island + HOSTILE,
  }));

test.each([
  ["species", gbm, 1200, "ROC curve"],
  ["sex", gbm, 360, "Precision and recall by threshold"],
  ["mass", lm, 360, "Residuals"],
])(
  "the report on %s fits its window, needs no other file, and keeps names as text",
  async (target, classifier, width, plot) => {
    const mungeProcedure = {
      [HOSTILE.replaceAll("/", "")]: imputer(),
      Scale: scaler(),
      Encode: oneHotEncoder(HOSTILE),
    };
    const make = () => tundraContainer({ ...classifier, mungeProcedure, defaultArgs: { target } });
    const report = await htmlReport({
      title: HOSTILE,
      model: await make().train(data),
      data,
      validation: await crossValidate(make, data),
      slices: [HOSTILE, "mass"],
    });
    const { page, errors } = await newPage(width);
    page.on("request", (request) => errors.push(request.url()));
    await page.setContent(report);
    expect([await page.title(), await page.locator("img, script").count(), errors]).toEqual([
      HOSTILE,
      0,
      [],
    ]);
    expect(await page.locator("main").textContent()).toContain(`Biscoe${HOSTILE}`);
    expect(await page.locator("h2").allTextContents()).toEqual(
      expect.arrayContaining(["Slices", "Effects", "Worst errors"]),
    );
    expect((await page.getByRole("img", { name: plot }).boundingBox()).width).toBeGreaterThan(250);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
      width,
    );
    await page.screenshot({ path: `tooling/out/report-${target}.png`, fullPage: true });
  },
);
