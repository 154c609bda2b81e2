const WARM_UPS = 3;

function quantile(values, p) {
  return [...values].sort((a, b) => a - b)[Math.round((values.length - 1) * p)];
}

function milliseconds(work) {
  // The second waits for the first to finish freeing, which would otherwise run beside the work.
  globalThis.gc();
  globalThis.gc();
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** Times two jobs in turn, so that both meet the same machine. Gives medians, and the ratio's quartiles. */
export function compare(ours, theirs, rounds = 21) {
  const pairs = Array.from({ length: WARM_UPS + rounds }, () => [
    milliseconds(ours),
    milliseconds(theirs),
  ]).slice(WARM_UPS);
  const ratios = pairs.map(([a, b]) => a / b);
  const median = (side) =>
    quantile(
      pairs.map((pair) => pair[side]),
      0.5,
    );
  return {
    ours: median(0),
    theirs: median(1),
    ratio: quantile(ratios, 0.5),
    spread: [quantile(ratios, 0.25), quantile(ratios, 0.75)],
  };
}

/** The cells that say how a comparison stands against the ratio that it should reach. */
export function verdict({ ratio, spread: [low, high] }, reach) {
  const range = `${low.toFixed(2)}–${high.toFixed(2)}`;
  return [`${ratio.toFixed(2)}× (${range})`, `≤ ${reach}× ${ratio <= reach ? "met" : "MISSED"}`];
}

export function printTable(title, rows) {
  const widths = rows[0].map((_, k) => Math.max(...rows.map((row) => row[k].length)));
  console.log(`\n${title}\n`);
  for (const row of rows) console.log(row.map((cell, k) => cell.padEnd(widths[k])).join("   "));
}
