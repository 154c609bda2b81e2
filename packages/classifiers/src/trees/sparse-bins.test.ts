// Sparse features against the same bins written in full.
import { describe, expect, test } from "vitest";
import { seededRandom } from "#testing";
import { baggedTrees } from "./bagging.ts";
import { binFeatures } from "./binning.ts";
import { boost } from "./boosting.ts";
import { LOSS_DEFAULTS } from "./loss-options.ts";
import { lossFor } from "./losses.ts";
import { gatherUnits } from "./shuffle.ts";
import { shareSparse } from "./sparse-index.ts";

const ROWS = 1500;
const random = seededRandom(7);
const ALL_ROWS = Uint32Array.from({ length: ROWS }, (_, row) => row);
const weights = Float64Array.from(ALL_ROWS, () => 0.5 + random());

/** A feature that is not 0 in this share of the rows. */
function featureOf(share) {
  const values = Float64Array.from(ALL_ROWS, () => (random() < share ? 0.1 + random() : 0));
  const rows = Int32Array.from(ALL_ROWS).filter((row) => values[row] > 0);
  return { values, entries: { rows, values: Float64Array.from(rows, (row) => values[row]) } };
}

const terms = [1, 0, ...Array.from({ length: 40 }, (_, j) => 0.7 / (j + 1))].map(featureOf);
const number = { values: featureOf(1).values.map((x, row) => (row % 9 ? x : Number.NaN)) };
const features = terms.toSpliced(5, 0, number);
const targets = [0, 1, 2].map((output) =>
  weights.map((_, row) =>
    features.reduce((sum, x, j) => sum + Math.sin(j + output) * (x.values[row] || 0), random()),
  ),
);
const data = { rows: ROWS, features, y: targets[0], weights };
const sparse = binFeatures(data);
const full = sparse.map(({ rows, ...feature }) => {
  if (!rows) return feature;
  const bins = new Uint8Array(ROWS);
  for (const [k, row] of rows.entries()) bins[row] = feature.bins[k];
  return { ...feature, bins };
});

test("0 has a bin to itself, and the entries have up to the square root of their count", () => {
  for (const [j, { rows, bins, cuts, size }] of sparse.entries()) {
    if (!rows) continue;
    const { values } = features[j].entries;
    expect([...bins]).toEqual([...values].map((x) => cuts.filter((cut) => cut <= x).length));
    expect(bins).not.toContain(0);
    expect(cuts.every((cut) => cut > 0)).toBe(true);
    expect(size - 1).toBeLessThanOrEqual(Math.ceil(Math.sqrt(rows.length)));
    expect(size - 1).toBeGreaterThanOrEqual(Math.sqrt(rows.length) / 2);
  }
});

describe("boosting", () => {
  const DEFAULTS = { trees: 4, depth: 5, learningRate: 0.3, rowSample: 1, columnSample: 1 };

  function boosted(binned, options) {
    const settings = { ...LOSS_DEFAULTS, ...DEFAULTS, minWeight: 10, seed: 1, ...options };
    const work = boost(data, binned, lossFor(data, settings), settings, {
      isHeldOut: Uint8Array.from(ALL_ROWS, (row) => options.earlyStopping && row % 4 === 0),
      shuffle: () => ({ rows: ALL_ROWS }),
    });
    let step = work.next();
    while (!step.done) step = work.next();
    return step.value[0].map(({ nodes, values }) => ({ nodes: [...nodes], values: [...values] }));
  }

  test.each([{}, { rowSample: 0.6, columnSample: 0.5 }, { trees: 60, earlyStopping: 1 }])(
    "finds the same splits and leaves with %j",
    (options) => {
      const trees = boosted(sparse, options);
      expect(trees[0].nodes.length).toBeGreaterThan(15);
      expect(trees).toBeNear(boosted(full, options));
    },
  );

  test("finds the same where the histograms are too large to keep one for each level", () => {
    const empty = { rows: new Int32Array(0), bins: new Uint8Array(0), size: 255, cuts: [] };
    // 49 MB for each node, so that two are kept.
    const unused = Array.from({ length: 12_000 }, (_, j) => ({
      ...empty,
      column: full.length + j,
    }));
    const options = { trees: 1, depth: 5, minWeight: 100 };
    expect(boosted([...sparse, ...unused], options)).toBeNear(boosted(full, options));
  });
});

describe("a forest's tree", () => {
  function bagged(binned, outputs, minWeight) {
    return baggedTrees({
      ...shareSparse(binned, ROWS),
      weights,
      units: gatherUnits(ALL_ROWS),
      targets: targets.slice(0, outputs),
      scale: 1,
      rules: { depth: Infinity, lambda: 0, minWeight, minGain: -Infinity, doubtsEachLevel: true },
      columnsPerSplit: binned.length,
      seeds: [1, 2],
    })(1);
  }

  // In a small node several features divide the rows alike, and the draw decides among them.
  test.each([1, 3])("divides its rows alike down to single ones, with %i outputs", (outputs) => {
    const [found, wanted] = [sparse, full].map((binned) => bagged(binned, outputs, 1e-9).tree);
    expect(found.nodes.length).toBeGreaterThan(ROWS / 2);
    expect([...found.gains.toSorted()]).toBeNear([...wanted.gains.toSorted()]);
  });

  test("sends the rows that it left out to the same leaves", () => {
    const [found, wanted] = [sparse, full].map((binned) => bagged(binned, 1, 15));
    expect(found.tree.nodes).toEqual(wanted.tree.nodes);
    expect(found.outOfBagLeaves).toEqual(wanted.outOfBagLeaves);
  });
});
