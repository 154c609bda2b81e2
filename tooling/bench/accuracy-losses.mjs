// The losses and monotone rules of gbm beside LightGBM's, with like settings, on the same five folds.
import { readTable } from "@munge/adapters";
import { gbm } from "@munge/classifiers";
import { logLoss, mae, pinballLoss, poissonDeviance, rmse, tweedieDeviance } from "@munge/evaluate";
import { tundraContainer } from "@munge/tundra";
import { OUT } from "./python.mjs";
import { printTable } from "./tables.mjs";

const WAGES = { education: 1, experience: 1 };
const CASES = [
  ["doctor visits", { loss: "poisson" }],
  ["office visits", { loss: "poisson" }],
  ["medical costs", { loss: "tweedie" }],
  ["card spending", { loss: "tweedie" }],
  ["wages", { loss: "absolute" }],
  ["house prices", { loss: "absolute" }],
  ["wages", { loss: "quantile", quantile: 0.9 }],
  ["house prices", { loss: "quantile", quantile: 0.9 }],
  ["house prices", { loss: "quantile", quantile: 0.1 }],
  ["credit", { monotone: { Income: -1, Assets: -1, Seniority: -1, Amount: 1, Debt: 1 } }],
  ["wages", { loss: "squared", monotone: WAGES }],
  ["doctor visits", { loss: "poisson", monotone: { illness: 1, reduced: 1, health: 1 } }],
];
const METRICS = {
  squared: (actual, predicted) => rmse(actual, predicted) ** 2,
  absolute: mae,
  quantile: pinballLoss,
  poisson: poissonDeviance,
  tweedie: tweedieDeviance,
};
/** The share by which our loss may exceed the peer's. */
const SLACK = 0.02;

async function heldOutLoss(rows, folds, args) {
  const metric = METRICS[args.loss] ?? logLoss;
  let total = 0;
  for (const fold of folds) {
    const [train, test] = fold.map((indices) => indices.map((i) => rows[i]));
    const model = await tundraContainer(gbm).train(train, { ...args, target: "target" });
    const actual = test.map(({ target }) => target);
    total += metric(actual, model.predict(test), { quantile: args.quantile });
  }
  return total / folds.length;
}

export async function compareLosses(peer) {
  const lines = [];
  for (const [name, args] of CASES) {
    const folds = await peer.ask("write_for_loss", name, `${OUT}/set.csv`);
    const rows = (await readTable(`${OUT}/set.csv`)).objects();
    const ours = await heldOutLoss(rows, folds, args);
    const theirs = await peer.ask("held_out_loss", name, args);
    lines.push([
      name,
      [args.loss ?? "two classes", args.quantile, args.monotone && "monotone"]
        .filter(Boolean)
        .join(", "),
      ours.toPrecision(5),
      theirs.toPrecision(5),
      `${(100 * (ours / theirs - 1)).toFixed(1)}%`,
      ours <= theirs * (1 + SLACK) ? "met" : "MISSED",
    ]);
  }
  printTable("Held-out loss beside LightGBM", [
    ["data", "loss", "Munge", "LightGBM", "difference", "reach"],
    ...lines,
  ]);
}
