// The standard workload in plain JavaScript on typed arrays. It checks nothing.
import { BINNED, NUMERIC, SCALED, TEXT } from "./workload.mjs";

/** Hoare's selection: puts the value of rank `k` in its place, with none larger before it. */
function select(values, k, from = 0) {
  let left = from;
  let right = values.length - 1;
  while (left < right) {
    const pivot = values[k];
    let i = left;
    let j = right;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (j < k) left = i;
    if (k < i) right = j;
  }
  return values[k];
}

function quantile(values, p, from = 0) {
  const position = (values.length - 1) * p;
  const k = Math.floor(position);
  const low = select(values, k, from);
  let high = position === k ? low : Number.POSITIVE_INFINITY;
  if (position !== k)
    for (let i = k + 1; i < values.length; i++) if (values[i] < high) high = values[i];
  return low + (high - low) * (position - k);
}

function medianOfPresent(x, scratch) {
  let count = 0;
  for (let i = 0; i < x.length; i++) if (!Number.isNaN(x[i])) scratch[count++] = x[i];
  return quantile(scratch.subarray(0, count), 0.5);
}

function fillInto(out, x, median) {
  for (let i = 0; i < x.length; i++) out[i] = Number.isNaN(x[i]) ? median : x[i];
  return out;
}

function moments(x) {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i];
  const mean = sum / x.length;
  let squares = 0;
  for (let i = 0; i < x.length; i++) squares += (x[i] - mean) * (x[i] - mean);
  return { mean, deviation: Math.sqrt(squares / (x.length - 1)) };
}

function quartiles(x) {
  const after = (p) => Math.floor((x.length - 1) * p);
  return [quantile(x, 0.25), quantile(x, 0.5, after(0.25)), quantile(x, 0.75, after(0.5))];
}

export function train(columns) {
  const scratch = new Float64Array(columns.x0.length);
  const learned = {};
  for (const name of NUMERIC) {
    const median = medianOfPresent(columns[name], scratch);
    const filled = fillInto(scratch, columns[name], median);
    learned[name] = SCALED.includes(name)
      ? { median, ...moments(filled) }
      : { median, cuts: quartiles(filled) };
  }
  for (const name of TEXT) learned[name] = [...new Set(columns[name])].sort();
  return { learned, columns: replay(columns, learned) };
}

function scale(x, { median, mean, deviation }) {
  const out = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++)
    out[i] = ((Number.isNaN(x[i]) ? median : x[i]) - mean) / deviation;
  return out;
}

function cut(x, { median, cuts: [a, b, c] }) {
  const out = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) {
    const value = Number.isNaN(x[i]) ? median : x[i];
    out[i] = +(value >= a) + +(value >= b) + +(value >= c);
  }
  return out;
}

function encode(text, levels) {
  const indicators = new Map(levels.map((level) => [level, new Float64Array(text.length)]));
  for (let i = 0; i < text.length; i++) {
    const indicator = indicators.get(text[i]);
    if (indicator) indicator[i] = 1;
  }
  return indicators;
}

export function replay(columns, learned) {
  const out = {};
  for (const name of SCALED) out[name] = scale(columns[name], learned[name]);
  for (const name of BINNED) out[name] = cut(columns[name], learned[name]);
  for (const name of TEXT) {
    for (const [level, values] of encode(columns[name], learned[name]))
      out[`${name}_${level}`] = values;
  }
  return out;
}

/** One row, as straight-line code with the learned numbers pasted in: what one would deploy by hand. */
export function rowFunction(learned) {
  const filled = (name) => `(row.${name} ?? ${learned[name].median})`;
  const fields = [
    ...SCALED.map((x) => `${x}: (${filled(x)} - ${learned[x].mean}) / ${learned[x].deviation}`),
    ...BINNED.map(
      (x) => `${x}: ${learned[x].cuts.map((at) => `+(${filled(x)} >= ${at})`).join(" + ")}`,
    ),
    ...TEXT.flatMap((c) => learned[c].map((level) => `${c}_${level}: +(row.${c} === "${level}")`)),
  ];
  return new Function("row", `return { ${fields.join(", ")} };`);
}
