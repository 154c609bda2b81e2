/** The form's code. It builds its fields and its words from /openapi.json, and always as text. */
export const SCRIPT = `
const REASONS = 6;
const $ = (id) => document.getElementById(id);
const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};
const call = async (path, options) => {
  const headers = { "content-type": "application/json" };
  if ($("token").value) headers.authorization = "Bearer " + $("token").value;
  const response = await fetch(path, { ...options, headers });
  return { status: response.status, body: await response.json() };
};
const rounded = (value, digits = 6) =>
  typeof value === "number" ? String(Number(value.toPrecision(digits))) : String(value);
const note = (text) => make("p", { className: "note" }, text);

/** By name, the label of each field. Its last child holds the value. */
let fields = new Map();
let meanings = {};
let hasReasons = false;
let latestRequest = 0;

function showError(text) {
  $("result").replaceChildren(...(text ? [make("p", { className: "bad" }, text)] : []));
}

function textInput({ type: [type], description }, value) {
  const kind = type === "string" ? "text" : type;
  return make("input", { placeholder: description ? "2025-12-31" : kind, value: value ?? "" });
}

/** A list of the known levels. Its last choice turns it into a field for any other. */
function levelInput(schema, levels, value) {
  const choices = [...new Set([...levels, value ?? ""])].filter((level) => level !== "");
  const options = choices.map((level) => make("option", { value: level }, String(level)));
  const other = make("option", { value: "" }, "(another value…)");
  const select = make("select", {}, make("option", { value: "" }, "(missing)"), ...options);
  if (schema.type[0] === "string") select.append(other);
  select.value = value ?? "";
  select.onchange = () => {
    if (!other.selected) return;
    const input = textInput(schema);
    select.replaceWith(input);
    input.focus();
  };
  return select;
}

function field(name, schema, value) {
  const levels = schema.type[0] === "boolean" ? [true, false] : (schema.examples ?? []);
  const input = levels.length > 0 ? levelInput(schema, levels, value) : textInput(schema, value);
  return make("label", {}, name, input);
}

async function build() {
  const { status, body } = await call("openapi.json");
  $("login").hidden = status !== 401;
  $("row").hidden = status !== 200;
  if (status !== 200) return showError($("token").value ? body.error.message : "");
  showError("");
  const operation = body.paths["/predict"].post;
  meanings = operation["x-meanings"];
  hasReasons = operation.parameters.some(({ name }) => name === "reasons");
  const { properties, examples } = body.components.schemas.Row;
  const typical = new Map(Object.entries(examples[0]));
  const isFilled = [...typical.values()].some((value) => typeof value === "number") ||
    ![...typical.values()].includes(null);
  document.title = body.info.title;
  $("title").textContent = body.info.title;
  $("about").textContent =
    (isFilled ? "It starts with a typical row. " : "") + "Leave a field empty for a missing value.";
  const entries = Object.entries(properties);
  fields = new Map(entries.map(([name, schema]) => [name, field(name, schema, typical.get(name))]));
  $("fields").replaceChildren(...fields.values());
  if (isFilled) await predict();
}

function fact(name, value, meaning) {
  const line = make("p", { className: "fact" }, name + ": " + value);
  return meaning ? [line, note(meaning)] : [line];
}

/** A table with a bar for each number. Where they have signs, the bars go both ways from the middle. */
function bars(rows, isSigned) {
  const largest = isSigned ? 2 * Math.max(...rows.map(({ size }) => Math.abs(size))) : 1;
  const lines = rows.map(({ name, detail = "", size, text }) => {
    const bar = make("div", { className: size < 0 ? "bar down" : "bar" });
    const width = (100 * Math.abs(size)) / largest;
    bar.style.width = width + "%";
    if (isSigned) bar.style.marginLeft = (size < 0 ? 50 - width : 50) + "%";
    const head = make("th", { scope: "row" }, name, make("small", {}, detail));
    const track = make("td", { className: isSigned ? "track signed" : "track" }, bar);
    return make("tr", {}, head, track, make("td", { className: "number" }, text));
  });
  return make("table", {}, ...lines);
}

function classScores(scores) {
  const ranked = Object.entries(scores).sort(([, a], [, b]) => b - a);
  const rows = ranked.slice(0, 6).map(([name, size]) => ({ name, size, text: size.toFixed(3) }));
  const rest = ranked.length > rows.length ? " (the highest of " + ranked.length + ")" : "";
  return [make("h2", {}, "Classes"), note(meanings.probabilities + rest), bars(rows, false)];
}

function reasonList(reasons, subject) {
  const rows = reasons.map(({ column, value, contribution: size }) => ({
    name: column,
    detail: value === null ? "missing" : rounded(value, 10).replace("T00:00:00.000Z", ""),
    size,
    text: (size < 0 ? "−" : "+") + rounded(Math.abs(size), 3),
  }));
  const about = "how far each column moves " + subject + " from the average, on the model's own scale";
  return [make("h2", {}, "Reasons"), note(about), bars(rows, true)];
}

function showResult({ prediction, reasons }, extra) {
  if (prediction === null) return showError("No score: a value that it needs is missing.");
  const parts = fact("Prediction", rounded(prediction), meanings.score ?? meanings.class);
  if (meanings.interval) {
    parts.push(...fact("Interval", rounded(extra.low) + " to " + rounded(extra.high), meanings.interval));
  } else if (!meanings.score) parts.push(...classScores(extra));
  else if (meanings.class) parts.push(...fact("Class", extra, meanings.class));
  const subject = meanings.score ? "the prediction" : "the score of " + prediction;
  if (reasons?.length > 0) parts.push(...reasonList(reasons, subject));
  $("result").replaceChildren(...parts);
}

/** The type that is shown beside the usual result, if any. */
function extraType() {
  if (meanings.interval) return "interval";
  if (!meanings.score) return "probabilities";
  return meanings.class ? "class" : undefined;
}

async function predict() {
  const valueOf = (input) => (input.tagName === "SELECT" ? input.value : input.value.trim());
  const row = Object.fromEntries([...fields].map(([name, label]) => [name, valueOf(label.lastChild)]));
  const noAnswer = { body: { error: { message: "The server did not answer." } } };
  const request = { method: "POST", body: JSON.stringify(row) };
  const ask = async (query) => (await call("predict" + query, request).catch(() => noAnswer)).body;
  latestRequest++;
  const thisRequest = latestRequest;
  const [usual, extra] = await Promise.all([
    ask(hasReasons ? "?reasons=" + REASONS : ""),
    extraType() ? ask("?type=" + extraType()) : {},
  ]);
  if (thisRequest !== latestRequest) return;
  const error = usual.error ?? extra.error;
  for (const [name, label] of fields) label.lastChild.setAttribute("aria-invalid", name === error?.field);
  if (error) showError(error.message);
  else showResult(usual, extra.prediction);
  $("result").classList.remove("stale");
}

function onSubmit(form, action) {
  form.onsubmit = async (event) => {
    event.preventDefault();
    await action();
    $("result").scrollIntoView({ block: "nearest" });
  };
}

onSubmit($("login"), build);
onSubmit($("row"), predict);
$("row").oninput = () => $("result").classList.add("stale");
build();
`;
