import { gbm } from "@munge/classifiers";
import { tundraContainer } from "@munge/tundra";
import { expect, test } from "vitest";
import { typicalRow } from "./typical-row.ts";

const ROWS = Array.from({ length: 101 }, (_, i) => ({
  spread: i,
  mostlyZero: i % 5 === 0 ? i : 0,
  shared: i % 3 === 0 ? i / 10 : 2.75,
  flag: i % 4 !== 0,
  town: i % 7 < 2 ? "Bergen" : "Oslo",
}));
const withTarget = (row) => ({
  ...row,
  dep_var: row.spread / 10 + row.mostlyZero + row.shared + 20 * row.flag + 9 * row.town.length,
});
const train = () => tundraContainer(gbm).train(ROWS.map(withTarget));

test("a typical row has the medians and the commonest levels", async () => {
  expect(typicalRow(await train())).toEqual({
    spread: 50,
    mostlyZero: 0,
    shared: 2.75,
    flag: true,
    town: "Oslo",
  });
});

test("with no profile, no number is made up", async () => {
  const model = await train();
  model.state().trained.profile = undefined;
  expect(typicalRow(model)).toMatchObject({ spread: null, flag: null });
});
