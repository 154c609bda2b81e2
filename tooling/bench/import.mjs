// One raw row through a pipeline from scikit-learn: imported, and converted for onnxruntime-node.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { importModel } from "@munge/importers";
import { OUT, startPeer } from "./python.mjs";
import { Results, timed } from "./rounds.mjs";
import { printTable } from "./tables.mjs";

const ONE_THREAD = { intraOpNumThreads: 1, interOpNumThreads: 1, executionMode: "sequential" };

/** Installs onnxruntime-node where git ignores it. Its install script only fetches the GPU's libraries. */
function loadRuntime() {
  const folder = `${OUT}/onnxruntime`;
  mkdirSync(folder, { recursive: true });
  const flags = ["--prefix", folder, "--ignore-scripts", "--no-audit", "--no-fund", "--silent"];
  execFileSync("npm", ["install", ...flags, "onnxruntime-node@latest"], { stdio: "inherit" });
  return createRequire(`${folder}/`)("onnxruntime-node");
}

/** A function from a raw row to its score. */
async function onnxScorer({ InferenceSession, Tensor }, file) {
  const session = await InferenceSession.create(file, ONE_THREAD);
  const { inputNames } = session;
  const tensorOf = (value) =>
    typeof value === "string"
      ? new Tensor("string", [value], [1, 1])
      : new Tensor("float32", Float32Array.of(value ?? Number.NaN), [1, 1]);
  return async (row) => {
    const feeds = {};
    for (const name of inputNames) feeds[name] = tensorOf(row[name]);
    const { probabilities } = await session.run(feeds, ["probabilities"]);
    return probabilities.data[1];
  };
}

/** How far scores are from Python's, as a cell of a table. Throws if over `mostOff` of them are beyond `tolerance`. */
function agreement(side, scores, expected, tolerance, mostOff) {
  const differences = expected.map((score, i) => Math.abs(scores[i] - score));
  const off = differences.filter((difference) => !(difference <= tolerance)).length;
  const summary = `${Math.max(...differences).toExponential(1)}, ${off} of ${expected.length} rows over ${tolerance.toExponential()}`;
  if (off > mostOff) throw new Error(`${side} does not give Python's scores: ${summary}.`);
  return summary;
}

export async function importing() {
  const runtime = loadRuntime();
  const peer = startPeer("importing.py", ["skl2onnx"]);
  const results = new Results();
  const agreements = [];
  try {
    console.log(
      `onnxruntime-node ${runtime.env.versions.node}, skl2onnx ${await peer.ask("converter")}`,
    );
    for (const name of await peer.ask("models")) {
      const stem = `${OUT}/${name.replace(/\W+/g, "-")}`;
      const { rows, expected } = await peer.ask("train", name, stem);
      const model = importModel(readFileSync(`${stem}.json`));
      const score = await onnxScorer(runtime, `${stem}.onnx`);
      const ours = () => rows.map((row) => model.predictRow(row));
      const theirs = async () => {
        const scores = [];
        for (const row of rows) scores.push(await score(row));
        return scores;
      };
      agreements.push([
        name,
        agreement("Munge", ours(), expected, 1e-9, 0),
        // It scales in float32, which sends a rare row down the other side of a split.
        agreement("onnxruntime-node", await theirs(), expected, 1e-5, rows.length / 100),
      ]);
      await results.add(name, timed(ours, rows.length), {
        "onnxruntime-node": [timed(theirs, rows.length), 1 / 5],
      });
    }
  } finally {
    peer.stop();
  }
  results.print("An imported pipeline");
  printTable("The largest difference from Python", [
    ["model", "Munge", "onnxruntime-node"],
    ...agreements,
  ]);
}
