import { lm } from "@munge/classifiers";
import { munge } from "@munge/munge";
import { imputer, scaler, selectRows } from "@munge/mungebits-stdlib";
import { tundraContainer } from "@munge/tundra";
import { expect, test } from "vitest";
import { command, folderWith, rowsOf } from "#testing";
import { audit } from "./index.ts";

const rows = rowsOf({ g: [..."aabb"], x: [1, 3, 10, 30], dep_var: [1, 2, 3, 5] });
const lessGroupMean = (data) =>
  data.groupby("g").derive({ x: "d => d.x - op.mean(d.x)" }).ungroup();
const trained = (fields) => tundraContainer(fields).train(rows);

test("a sound model has no findings, nor has a pipeline that drops rows", async () => {
  expect(audit(await trained({ ...lm, mungeProcedure: [scaler("x")] }), rows)).toEqual({
    ok: true,
    findings: [],
    rows: 4,
  });
  expect(audit(munge(rows, [selectRows("x > 2", { atPredict: true })]), rows).ok).toBe(true);
});

test("a hidden batch statistic is traced to its step and column", async () => {
  const mungeProcedure = {
    Fill: imputer("x"),
    "Less group mean": lessGroupMean,
    Scale: scaler("x"),
  };
  for (const source of [await trained({ ...lm, mungeProcedure }), munge(rows, mungeProcedure)]) {
    expect(audit(source, rows)).toMatchObject({
      ok: false,
      findings: [{ way: "alone", step: "Less group mean", column: "x", row: 1 }],
    });
  }
});

test("a classifier that looks at its batch is found", async () => {
  const { findings } = audit(
    await trained({ predict: (data) => data.array("x").map((_, i) => i) }),
    rows,
  );
  expect(findings).toMatchObject(
    ["alone", "shuffled"].map((way) => ({ way, step: undefined, column: "prediction" })),
  );
});

test("a serializer that loses something is found", async () => {
  const serializer = { write: () => 1, read: (n) => n };
  const model = await trained({
    train: () => 2,
    predict: (data, n) => data.array("x").map((x) => x * n),
    serializer,
  });
  expect(audit(model, rows).findings).toMatchObject([{ way: "reloaded", column: "prediction" }]);
});

test("a step that fails only on one row is found, and data that cannot be scored is an error", () => {
  const munged = munge(rows, { Second: (data) => data.objects()[1].x && data });
  expect(audit(munged, rows).findings).toMatchObject([{ way: "alone", step: "Second" }]);
  expect(() => audit(munged, [{ ...rows[0], x: "abc" }])).toFailWith("BAD_VALUE");
});

test("munge run exports nothing on skew, and munge audit says where it is", () => {
  const model = (extra) =>
    `export default { import: "d.csv", data: { Odd: ${lessGroupMean} }, model: "lm", export: { file: "m.json", ${extra} } };`;
  const root = folderWith({
    "d.csv": "g,x,dep_var\na,1,1\na,3,2\nb,10,3\nb,30,5\n",
    "models/checked.ts": model(""),
    "models/bold.ts": model("audit: false"),
  });
  expect(command(root, "run checked")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/"Odd".*"x".*Nothing was exported/),
  });
  expect(command(root, "inspect m.json").stderr).toContain("no such file");
  expect(command(root, "run bold").status).toBe(0);
  expect(command(root, "audit m.json d.csv --trust-code")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('Step "Odd"'),
  });
});
