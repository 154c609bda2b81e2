// Our classifiers beside XGBoost and scikit-learn, with like settings, on the same five folds of real data.
import { readTable } from "@munge/adapters";
import { gbm, randomForest, svm } from "@munge/classifiers";
import { auc, rmse } from "@munge/evaluate";
import { imputer, isNumeric, scaler } from "@munge/mungebits-stdlib";
import { tundraContainer } from "@munge/tundra";
import { compareLosses } from "./accuracy-losses.mjs";
import { OUT, startPeer } from "./python.mjs";
import { printTable } from "./tables.mjs";

const SETS = [
  "birdstrikes",
  "birdstrikes, 2,000",
  "breast cancer",
  "digits",
  "diabetes",
  "penguins",
];
/** Each with how much AUC, or what share of the RMSE, it may lose. */
const CLASSIFIERS = [
  [gbm, 0.005, 0.03],
  [randomForest, 0.01, 0.05],
  [{ ...svm, mungeProcedure: [imputer(), scaler(isNumeric)] }, 0.01, 0.05],
].filter(([{ keyword }]) => isChosen(keyword));

/** Words on the command line choose what is run: a classifier's keyword, or "losses". */
function isChosen(word) {
  return process.argv.length === 2 || process.argv.includes(word);
}

async function score(classifier, rows, { classified, folds }) {
  let total = 0;
  for (const fold of folds) {
    const [train, test] = fold.map((indices) => indices.map((i) => rows[i]));
    const model = await tundraContainer(classifier).train(train, {
      target: "target",
      task: classified ? "classification" : "regression",
    });
    const actual = test.map(({ target }) => target);
    total += classified
      ? auc(actual, model.predict(test, { type: "probabilities" }))
      : rmse(actual, model.predict(test));
  }
  return total / folds.length;
}

const peer = startPeer("accuracy.py");
const lines = [];
for (const name of CLASSIFIERS.length > 0 ? SETS : []) {
  const task = await peer.ask("write", name, `${OUT}/set.csv`);
  const rows = (await readTable(`${OUT}/set.csv`)).objects();
  for (const [classifier, aucSlack, rmseSlack] of CLASSIFIERS) {
    const { keyword } = classifier;
    // The peer's kernel machine takes too long on all of them.
    if (name.startsWith("birdstrikes") && (keyword === "svm") === (name === "birdstrikes"))
      continue;
    const ours = await score(classifier, rows, task);
    const theirs = [await peer.ask("score", name, keyword)];
    if (keyword === "gbm") theirs.push(await peer.ask("score", name, keyword, true));
    const met = task.classified
      ? ours >= Math.max(...theirs) - aucSlack
      : ours <= Math.min(...theirs) * (1 + rmseSlack);
    lines.push([
      name,
      task.classified ? "AUC" : "RMSE",
      keyword,
      ours.toFixed(4),
      theirs.map((x) => x.toFixed(4)).join(" / "),
      met ? "met" : "MISSED",
    ]);
  }
}
if (lines.length > 0) {
  printTable(`Accuracy beside ${JSON.stringify(await peer.ask("versions"))}`, [
    ["data", "metric", "classifier", "Munge", "peer (one-hot / native)", "reach"],
    ...lines,
  ]);
}
if (isChosen("losses")) await compareLosses(peer);
peer.stop();
