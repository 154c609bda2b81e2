import { expect, test } from "vitest";
import { parseJson } from "./json.ts";

test("NaN and the infinities are numbers, but not inside text", () => {
  const text = String.raw`{"NaN": [NaN, Infinity,-Infinity, "a \" NaN", "\\", NaN], "b": "Infinity"}`;
  expect(parseJson(text)).toEqual({
    NaN: [NaN, Infinity, -Infinity, 'a " NaN', "\\", NaN],
    b: "Infinity",
  });
  expect(parseJson("NaN")).toBeNaN();
});

test("no other number is taken for NaN", () => {
  expect(parseJson("[5e-324, 0.1e-322, NaN, 0, null]")).toEqual([5e-324, 1e-323, NaN, 0, null]);
});

test.each(["", "[1, NaN", "[1NaN]", "[1Infinity]", "[Infinity1]", "[-NaN]", "{NaN: 1}", '["NaN]'])(
  "%j is refused",
  (text) => expect(() => parseJson(text)).toFailWith("BAD_MODEL_FILE", "JSON"),
);

test("a key cannot change a prototype", () => {
  const value = parseJson('{"__proto__": NaN}');
  expect(Object.entries(value)).toEqual([["__proto__", NaN]]);
});

test("long and deep text takes no long time", () => {
  expect(parseJson(`["${'\\"'.repeat(300_000)}"${",NaN".repeat(100_000)}]`)).toHaveLength(100_001);
  expect(parseJson(`${"[".repeat(100_000)}NaN${"]".repeat(100_000)}`)).toHaveLength(1);
});
