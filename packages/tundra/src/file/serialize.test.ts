import { readdirSync } from "node:fs";
import { join } from "node:path";
import { lm, logistic } from "@munge/classifiers";
import { compileRow, munge, mungepieces, trainOnly } from "@munge/munge";
import { columnTransformation, isCategorical, isNumeric } from "@munge/mungebit";
import * as std from "@munge/mungebits-stdlib";
import { describe, expect, test } from "vitest";
import { folderWith, inNewProcess, penguins, rowsOf } from "#testing";
import { loadModel, saveModel } from "../fs.ts";
import { deserialize, serialize, tundraContainer } from "../index.ts";

const line = rowsOf({ x: [1, 2, 3], dep_var: [2, 4, 6] });
const reloaded = (model) => deserialize(serialize(model), { trustCode: true });

describe("a saved model", async () => {
  const mungeProcedure = [
    std.newVariable("ratio", "beak_length / beak_depth"),
    std.imputer(),
    std.discretizer("flipper_length"),
    std.scaler(isNumeric),
    std.oneHotEncoder(isCategorical),
  ];
  const known = penguins.filter((d) => d.sex !== null);
  const train = () =>
    tundraContainer({ ...logistic, mungeProcedure }).train(known, { target: "sex" });
  const model = await train();

  test.each([[[]], [["--disallow-code-generation-from-strings"]]])(
    "scores a batch and single rows bit for bit as before, in a process with flags %j",
    async (flags) => {
      const file = join(folderWith(), "new/model.json");
      await saveModel(file, model);
      const rows = JSON.parse(JSON.stringify(penguins.objects()));
      const scores = [...model.predict(penguins)];
      const source = `import { loadModel } from "@munge/tundra/fs";
        const model = await loadModel(input.file);
        reply([[...model.predict(input.rows)], input.rows.map((row) => model.predictRow(row))]);`;
      expect(rows.map((row) => model.predictRow(row))).toEqual(scores);
      expect(inNewProcess(source, { file, rows }, { flags })).toEqual([scores, scores]);
    },
  );

  test("has the same bytes from the same training, and when saved again", async () => {
    expect(serialize(await train())).toBe(serialize(model));
    expect(serialize(reloaded(model))).toBe(serialize(model));
  });

  test("still says what it learned", () => {
    expect(reloaded(model).pipeline.describe()).toContain("mass: missing becomes 4050");
    expect(reloaded(model).output.coefficients).toEqual(model.output.coefficients);
  });

  test("is left whole when saving over it fails", async () => {
    const folder = folderWith();
    await saveModel(join(folder, "m.json"), model);
    await expect(saveModel(join(folder, "m.json"), tundraContainer(lm))).toFailWith("NOT_TRAINED");
    expect(serialize(await loadModel(join(folder, "m.json")))).toBe(serialize(model));
    expect(readdirSync(folder)).toEqual(["m.json"]);
    await expect(loadModel(join(folder, "n.json"))).toFailWith("FILE_ACCESS", "no such file");
  });
});

test("the file holds no training rows, and does not grow with them", () => {
  const rows = rowsOf({ x: [1, 2, 6], note: ["secret a", "secret b", "secret c"] });
  const [few, many] = [rows, Array(10_000).fill(rows).flat()].map((data) =>
    serialize(munge(data, [std.scaler("x")])),
  );
  expect(many).not.toContain("secret");
  expect(Math.abs(many.length - few.length)).toBeLessThan(40);
});

test("the file does not quote what a function kept for training alone", () => {
  const keep = trainOnly((data, { input }) => {
    input.rows = data.objects();
    return data;
  });
  expect(serialize(munge([{ note: "secret" }], [keep]))).not.toContain("secret");
});

describe("plain functions", () => {
  const shift = columnTransformation((column, { input, trained }, extra) => {
    if (!trained) input.least = Math.min(...column);
    return column.map((value) => value - input.least + extra);
  });

  test("are saved by source, and load only on trust", () => {
    const steps = [
      [shift, "x", 100],
      std.newVariable("y", (row) => row.x * 2),
      (data) => data.select("y"),
    ];
    const text = serialize(munge(line, steps));
    expect(() => deserialize(text)).toFailWith("UNTRUSTED_CODE", "trustCode");
    const loaded = deserialize(text, { trustCode: true });
    expect(compileRow(loaded)({ x: 5 })).toEqual({ y: 208 });
    expect(serialize(loaded)).toBe(text);
  });

  test("are refused if they use an outer variable, unless saved by name", () => {
    const rate = line.length;
    const charge = columnTransformation((column) => column.map((x) => x * rate));
    const munged = munge(line, { Charge: [charge, "x"] });
    expect(() => serialize(munged)).toFailWith("NOT_SAVEABLE", 'Step "Charge"', '"rate"');
    const text = serialize(munged, { functions: { charge } });
    expect(() => deserialize(text)).toFailWith("MISSING_FUNCTION", '"charge"');
    expect(compileRow(deserialize(text, { functions: { charge } }))({ x: 2 })).toEqual({ x: 6 });
  });

  test("are refused if they use an import, which is named", () => {
    const munged = munge(line, [() => rowsOf({ x: [1] })]);
    expect(() => serialize(munged)).toFailWith("NOT_SAVEABLE", '"rowsOf"');
  });

  const keeping = (value) =>
    munge(line, {
      Keep: [
        (data, { input, trained }, given) => {
          if (!trained) input.kept = given;
          return data;
        },
        value,
      ],
    });

  test("keep what JSON alone would lose", () => {
    const value = {
      numbers: [Number.NaN, Infinity, -Infinity, -0, 5n, undefined],
      $: new Map([[new Date(5), new Set([/a+/gi])]]),
      typed: [Float64Array.of(Number.NaN, -0), Uint8Array.of(255)],
      own: JSON.parse('{"__proto__":1}'),
    };
    expect(mungepieces(reloaded(keeping(value))).pieces[0].input.kept).toEqual(value);
  });

  test("are refused with the path of what would not survive", () => {
    const munged = keeping({ list: [1, new URL("file:///")] });
    expect(() => serialize(munged)).toFailWith("NOT_SAVEABLE", 'Step "Keep"', "input.kept.list[1]");
  });

  test("are refused if a key would no longer be found in its Map or Set", () => {
    const key = {};
    for (const table of [new Map([[key, 5]]), new Set([key])])
      expect(() => serialize(keeping({ key, table }))).toFailWith("NOT_SAVEABLE", "kept.table");
    const twice = mungepieces(reloaded(keeping([key, key, new Set([{}])])));
    expect(twice.pieces[0].input.kept).toHaveLength(3);
  });

  test("include predict functions written as methods, and hooks", async () => {
    const model = tundraContainer({
      train: () => ({ slope: 3 }),
      predict(data, { slope }) {
        return data.array("x").map((x) => x * slope);
      },
    });
    model.addHook("predictPostMunge", ({ data }) => data.derive({ x: (d) => d.x + 1 }));
    expect(reloaded(await model.train(line)).predictRow({ x: 1 })).toBe(6);
  });

  test("can have a serializer for what JSON cannot hold", async () => {
    const fields = {
      train: () => new DataView(Uint8Array.of(7).buffer),
      predict: (data, view) => data.array("x").map((x) => x * view.getUint8(0)),
    };
    const serializer = {
      write: (view) => [view.getUint8(0)],
      read: (bytes) => new DataView(Uint8Array.from(bytes).buffer),
    };
    const bare = await tundraContainer(fields).train(line);
    expect(() => serialize(bare)).toFailWith("NOT_SAVEABLE", "output", "DataView");
    const model = await tundraContainer({ ...fields, serializer }).train(line);
    expect(reloaded(reloaded(model)).predictRow({ x: 2 })).toBe(14);
  });
});
