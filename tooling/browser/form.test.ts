import { gbm, lm } from "@munge/classifiers";
import { serialize, tundraContainer } from "@munge/tundra";
import { expect, test } from "vitest";
import { folderWith, penguins, startCommand } from "#testing";
import { newPage } from "./chromium.ts";

const birds = penguins.filter("d => d.sex !== null");
const MARKUP = "<img src=x onerror=alert(1)>";

async function formOf(model, env = {}) {
  const root = folderWith({ "m.json": serialize(model) });
  const { said } = startCommand(root, "serve m.json --port 0", env);
  const { page, errors } = await newPage(360);
  await page.goto(/http:\S+/.exec(await said("Serving"))[0]);
  async function predict(shown) {
    await page.getByRole("button", { name: "Predict" }).click();
    await page.getByText(shown).waitFor();
  }
  return { page, errors, predict };
}

test("the form asks for the token, scores a row, and marks a bad field", async () => {
  const data = birds.select({ mass: "mass", flipper_length: MARKUP, species: "species" });
  const model = await tundraContainer(gbm).train(data, { target: "mass" });
  const { page, errors, predict } = await formOf(model, { MUNGE_TOKEN: "sesame" });
  await page.getByLabel("Token").fill("sesame");
  await page.getByRole("button", { name: "Open" }).click();
  await page.getByLabel(MARKUP).fill("200");
  await page.getByLabel("species").selectOption("(missing)");
  const score = model.predictRow({ [MARKUP]: 200, species: null });
  await predict(`Prediction: ${Number(score.toPrecision(6))}`);
  await page.getByLabel(MARKUP).fill("long");
  await predict("is not a number");
  expect([await page.getByLabel(MARKUP).getAttribute("aria-invalid"), errors]).toEqual([
    "true",
    [],
  ]);
});

test("it starts with a typical row and its reasons, and takes a level that is not listed", async () => {
  // The rent is 100 a room, and 400 more in the commoner town. The mean is of 3 rooms.
  const flats = [1, 2, 2, 7].flatMap((rooms) =>
    [MARKUP, MARKUP, MARKUP, "Oslo"].map((town) => ({
      rooms,
      town,
      rent: 100 * rooms + (town === MARKUP ? 400 : 0),
    })),
  );
  const model = await tundraContainer(lm).train(flats, { target: "rent" });
  const { page, errors, predict } = await formOf(model);
  await page.getByText("Prediction: 600").waitFor();
  expect((await page.getByRole("row").allTextContents()).sort()).toEqual([
    "rooms2−100",
    `town${MARKUP}+100`,
  ]);
  await page.getByLabel("town").selectOption("(another value…)");
  await page.getByLabel("town").fill("Bergen");
  // An unseen level gets the mean effect.
  await predict("Prediction: 500");
  expect([await page.evaluate("document.documentElement.scrollWidth"), errors]).toEqual([360, []]);
  await page.screenshot({ path: "tooling/out/form.png" });
});

test.each([
  [
    { target: "sex", threshold: 0.001, classWeight: { MALE: 2 } },
    /not a probability.*Class: MALE.*0\.001 or more.*Reasons/,
  ],
  [{ target: "species" }, /Classes.*Adelie.*Reasons/],
  [{ target: "mass", interval: 0.9 }, /Interval: [\d.]+ to [\d.]+.*90%.*Reasons/],
])("with %j it shows %s", async (args, shown) => {
  const { page, errors } = await formOf(
    await tundraContainer(gbm).train(birds, { trees: 5, ...args }),
  );
  await page.getByText("Prediction:").waitFor();
  expect(await page.getByRole("status").textContent()).toMatch(shown);
  expect(errors).toEqual([]);
});
