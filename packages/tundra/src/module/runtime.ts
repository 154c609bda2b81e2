// What a standalone module needs of the plan's runtime, as source. Tests hold the two to the same answers.

/** Each declares the name that is its key. */
const SNIPPETS: Record<string, string> = {
  refusal: `const refusal = (code, column, message) => Object.assign(new Error(message), { name: "MungeError", code, column });`,

  show: `const show = (value) => (typeof value === "string" ? JSON.stringify(value) : typeof value === "object" ? "an object" : String(value));`,

  hasKey: `const hasKey = (row, key) => (key in Object.prototype ? Object.hasOwn(row, key) : key in row);`,

  parseIsoDate: String.raw`/** Milliseconds since 1970, or NaN. A time with no offset is in UTC. */
function parseIsoDate(text) {
  const found = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?:Z|([+-])(\d\d)(?::?(\d\d))?)?)?$/i.exec(text);
  if (!found) return NaN;
  const part = (i) => Number(found[i] ?? 0);
  if (part(4) > 23 || part(5) > 59 || part(6) > 59 || part(9) > 23 || part(10) > 59) return NaN;
  const date = new Date(0);
  date.setUTCFullYear(part(1), part(2) - 1, part(3));
  if (date.getUTCMonth() !== part(2) - 1) return NaN;
  const offset = (found[8] === "-" ? -1 : 1) * (part(9) * 60 + part(10));
  return date.setUTCHours(part(4), part(5) - offset, part(6), Number((found[7] ?? "").slice(0, 3).padEnd(3, "0")));
}`,

  convert: String.raw`/** Text is a string or null. The rest are numbers, with NaN for missing. */
function convert(value, type, column) {
  if (value === null || value === undefined || value === "" || Number.isNaN(value)) return type === "string" ? null : NaN;
  const isText = typeof value === "string";
  if (type === "string" && (isText || Number.isFinite(value))) return String(value);
  if (type === "number" && typeof value === "number") return value;
  if (type === "number" && isText && /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(value) && Number.isFinite(+value)) return +value;
  if (type === "boolean" && [true, 1, "true"].includes(value)) return 1;
  if (type === "boolean" && [false, 0, "false"].includes(value)) return 0;
  const time = type !== "date" ? NaN : isText ? parseIsoDate(value) : value instanceof Date ? +value : NaN;
  if (!Number.isNaN(time)) return time;
  throw refusal("BAD_VALUE", column, "column " + show(column) + ": " + show(value) + " is not a " + type + ".");
}`,

  take: `function take(row, column, isRequired) {
  if (hasKey(row, column)) return row[column];
  if (isRequired) throw refusal("ABSENT_COLUMN", column, "the row has no key " + show(column) + ". Give null for a missing value.");
}`,

  toValue: `const toValue = (x, type) => (typeof x !== "number" || type === "number" ? x : Number.isNaN(x) ? null : type === "boolean" ? x === 1 : new Date(x));`,

  MATH: `/** A logarithm is missing where it would be −∞. */
const MATH = Object.create(Math, Object.fromEntries(
  ["log", "log2", "log10", "log1p"].map((name) => [name, { value: (x) => (x > (name === "log1p" ? -1 : 0) ? Math[name](x) : NaN) }]),
));`,

  raise: `const raise = (base, exponent) => (Number.isNaN(base) || (base === 0 && exponent < 0) ? NaN : base ** exponent);`,

  binIndex: `function binIndex(cuts, x) {
  let [low, high] = [0, cuts.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (cuts[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return Number.isNaN(x) ? NaN : low;
}`,

  compareText: `/** By code point. */
function compareText(a, b) {
  for (let i = 0; i < a.length && i < b.length; i++) if (a[i] !== b[i]) return a.codePointAt(i) - b.codePointAt(i);
  return a.length - b.length;
}`,

  datePartReader: String.raw`function datePartReader(part, timeZone) {
  const clock = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  return (time) => {
    if (Number.isNaN(time)) return NaN;
    const [, sign, hours = 0, minutes = 0, seconds = 0] = timeZone === "UTC" ? [] : (/GMT([+\-−])(\d\d):(\d\d)(?::(\d\d))?/.exec(clock.format(time)) ?? []);
    const local = new Date(time + (sign === "+" ? 1000 : -1000) * (hours * 3600 + minutes * 60 + +seconds));
    switch (part) {
      case "year": return local.getUTCFullYear();
      case "quarter": return Math.floor(local.getUTCMonth() / 3) + 1;
      case "month": return local.getUTCMonth() + 1;
      case "day": return local.getUTCDate();
      case "weekday": return ((local.getUTCDay() + 6) % 7) + 1;
      case "dayOfYear": return Math.round((local.getTime() - local.setUTCMonth(0, 1)) / 86400000) + 1;
      case "hour": return local.getUTCHours();
      default: return local.getUTCMinutes();
    }
  };
}`,

  dateReader: `function dateReader(format) {
  const { source, tokens, months, pivot } = DATE_PATTERNS[format];
  const pattern = new RegExp(source);
  const pad = (value) => String(value).padStart(2, "0");
  return (text) => {
    const found = pattern.exec(text.toLowerCase());
    if (!found) return NaN;
    const part = (token) => found[tokens.indexOf(token) + 1 || -1];
    const [hour = 0, minute = 0, second = 0, fraction = 0, half, offset = ""] = found.slice(tokens.length + 1);
    if (half && (hour < 1 || hour > 12)) return NaN;
    const day = [part("YYYY") ?? +part("YY") + (part("YY") < pivot ? 2000 : 1900), part("MM") ?? months[part("MMM")], part("DD") ?? 1];
    const time = [half ? (hour % 12) + (half === "p" ? 12 : 0) : hour, minute, second];
    return parseIsoDate(day.map(pad).join("-") + "T" + time.map(pad).join(":") + "." + fraction + offset);
  };
}`,

  writtenDates: `function writtenDates(format) {
  const read = dateReader(format);
  return (value) => (typeof value === "string" && !Number.isNaN(read(value)) ? new Date(read(value)) : value);
}`,

  fail: `function fail({ step, column, problem }, value) {
  const subject = column === undefined ? "it removes the row," : "column " + show(column) + ": " + show(value);
  throw refusal(column === undefined ? "ROW_REMOVED" : "REFUSED_VALUE", column, "Step " + show(step) + ": " + subject + " " + problem);
}`,

  scorerFor: `/** Trees are listed root first, then left, then right: a test's index, or −1 for a leaf. */
function scorerFor({ width, forest, basis }) {
  const inputs = new Float64Array(width);
  if (basis) {
    const near = (i) => Math.exp(-basis.gamma * inputs.reduce((sum, x, k) => sum + (x - basis.centers[i * width + k]) ** 2, 0));
    return { inputs, score: () => (inputs.includes(NaN) ? NaN : basis.weights.reduce((sum, weight, i) => sum + weight * near(i), basis.intercept)) };
  }
  const trees = [];
  let leaf = forest.leaves.length;
  for (let i = forest.shape.length - 1; i >= 0; i--) {
    trees.push(forest.shape[i] < 0 ? forest.leaves[--leaf] : { test: forest.tests[forest.shape[i]], left: trees.pop(), right: trees.pop() });
  }
  const goesLeft = ({ missingLeft, below, among }, x) => (Number.isNaN(x) ? missingLeft : among ? among.includes(x) : !(x >= below));
  const follow = (node) => {
    while (typeof node !== "number") node = goesLeft(node.test, inputs[node.test.operand]) ? node.left : node.right;
    return node;
  };
  return { inputs, score: () => trees.reduceRight((sum, tree) => sum + follow(tree), forest.base) };
}`,

  caller: `/** Calls a plain function on one row, and gives a column of one value for each output. */
function caller({ form, code, input, args, names, withheld, outputs }) {
  const context = { input, trained: true, ...(form === "column" ? { name: outputs[0] } : { names }) };
  const lacking = (column) => ({ get() { throw refusal("ABSENT_COLUMN", column, "a function reads column " + show(column) + ", which it does not have here."); } });
  const base = Object.create(Object.prototype, Object.fromEntries(withheld.map((column) => [column, lacking(column)])));
  return (columns) => {
    if (form === "row") return [[code(Object.setPrototypeOf(Object.fromEntries(names.map((name, k) => [name, columns[k][0]])), base))]];
    const returned = code(form === "column" ? columns[0] : columns, context, ...args);
    const isWrapped = form === "columns" && (Array.isArray(returned?.[0]) || ArrayBuffer.isView(returned?.[0]));
    return outputs.length === 1 && !isWrapped ? [returned] : returned;
  };
}`,

  takeResult: `function takeResult({ index, type, column }, results) {
  if (results?.[index]?.length === 1) return convert(results[index][0], type, column);
  throw refusal("BAD_RESULT", column, "a function must return one value for column " + show(column) + ".");
}`,
};

/** The snippets that some code needs, and those that they need. */
export function snippetsFor(code: string): string[] {
  const needed = new Set<string>();
  const visit = (text: string) => {
    for (const name of Object.keys(SNIPPETS)) {
      if (!needed.has(name) && new RegExp(`\\b${name}[(.]`).test(text))
        visit(SNIPPETS[needed.add(name) && name]);
    }
  };
  visit(code);
  return Object.keys(SNIPPETS).flatMap((name) => (needed.has(name) ? SNIPPETS[name] : []));
}
