import { lm, logistic } from "@munge/classifiers";
import { serialize, tundraContainer } from "@munge/tundra";
import { expect, test } from "vitest";
import { command, folderWith, startCommand } from "#testing";

// A tenth of the loans are bad where x is 0, and three tenths where it is 1.
const LOANS = Array.from({ length: 200 }, (_, i) => {
  const x = i < 100 ? 0 : 1;
  return { x, y: i % 10 < 1 + 2 * x ? "bad" : "good" };
});
const loans = (args) =>
  tundraContainer(logistic).train(LOANS, { target: "y", positive: "bad", onWarning() {}, ...args });
const folderOf = (model) => folderWith({ "m.json": serialize(model), "n.csv": "x\n0\n1\nNA\n" });
const predict = (root, flags) =>
  JSON.parse(command(root, `predict m.json n.csv --json ${flags}`).stdout);

async function serve(root) {
  const [url] = /http:\S+/.exec(await startCommand(root, "serve m.json --port 0").said("Serving"));
  const request = { method: "POST", body: '[{"x":0},{"x":1},{"x":null}]' };
  return {
    api: await (await fetch(`${url}/openapi.json`)).text(),
    post: async (type) => (await fetch(`${url}/predict?type=${type}`, request)).json(),
  };
}

test("the command and the server obey the threshold", async () => {
  const root = folderOf(await loans({ threshold: 0.2 }));
  const wanted = ["good", "bad", null].map((prediction) => ({ prediction }));
  expect(predict(root, "--type class")).toEqual(wanted);
  const { post, api } = await serve(root);
  expect(await post("class")).toEqual(wanted);
  expect(api).toContain("bad where the score is 0.2 or more");
  expect(command(root, "inspect m.json").stdout).toMatch(
    /the probability of bad\n +threshold +0.2\n/,
  );
});

test("a weighted score is called a probability only once it is calibrated", async () => {
  const root = folderOf(await loans({ classWeight: "balanced" }));
  for (const text of [command(root, "inspect m.json").stdout, (await serve(root)).api]) {
    expect(text).toContain("not a probability");
    expect(text).not.toMatch(/the probability of/i);
  }
  const calibrated = folderOf(await loans({ classWeight: "balanced", calibrate: "sigmoid" }));
  expect(command(calibrated, "inspect m.json").stdout).toMatch(
    /the probability of bad\n +calibration +sigmoid/,
  );
});

test("an interval is the library's in a file and from the server, and has its columns in SQL", async () => {
  const rows = Array.from({ length: 200 }, (_, x) => ({ x, y: x + Math.sin(x) }));
  const model = await tundraContainer(lm).train(rows, { target: "y", interval: 0.9 });
  const wanted = model.predict([{ x: 0 }, { x: 1 }], { type: "interval" });
  const root = folderOf(model);
  expect(predict(root, "--type interval")).toEqual([...wanted, { low: null, high: null }]);
  const { post } = await serve(root);
  expect(await post("interval")).toEqual([...wanted, null].map((prediction) => ({ prediction })));
  expect(command(root, "export m.json --to duckdb --type interval").stdout).toMatch(
    /"low".*"high"/s,
  );
  expect(command(root, "inspect m.json").stdout).toMatch(/interval +for 90% of new rows/);
});

test("a type that the model does not give is no row's fault", async () => {
  const root = folderOf(await loans({}));
  expect(command(root, "predict m.json n.csv --type interval --bad-rows bad.csv")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("interval"),
  });
  expect((await (await serve(root)).post("interval")).error.code).toBe("BAD_ARGUMENT");
});
