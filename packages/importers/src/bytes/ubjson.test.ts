import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseUbjson } from "./ubjson.ts";

const parse = (text) => parseUbjson(Buffer.from(text, "latin1"));

test.each([
  ["[ZTFCa]", [null, true, false, "a"]],
  ["[i\xffU\xffI\x01\x00l\xff\xff\xff\xfeL\0\0\0\x01\0\0\0\0]", [-1, 255, 256, -2, 2 ** 32]],
  ["[d\x3f\xc0\0\0D\xc0\x04\0\0\0\0\0\0]", [1.5, -2.5]],
  ["{i\x01aSi\x02\xc3\xa9i\x01b{#i\x01i\x01cZ}", { a: "é", b: { c: null } }],
  ["[#i\x02T[]", [true, []]],
  ["[$I#i\x02\x01\x00\xff\xff", Int16Array.of(256, -1)],
])("values are read as the specification has them (%#)", (text, value) => {
  expect(parse(text)).toEqual(value);
});

test("XGBoost's UBJ holds what its JSON does", () => {
  const read = (form) =>
    readFileSync(new URL(`../fixtures/boosters/xgboost-binary.${form}`, import.meta.url));
  const plain = (_, value) => (ArrayBuffer.isView(value) ? [...value] : value);
  const found = JSON.parse(JSON.stringify(parseUbjson(read("ubj")), plain));
  expect(found).toBeNear(JSON.parse(read("json")), 1e-7);
});

test.each([
  ["[$D#L\0\0\0\x01\0\0\0\0", "cut short"],
  ["[#l\x7f\xff\xff\xffZ", "cut short"],
  ["SU\x05abc", "cut short"],
  ["[T", "cut short"],
  ["[$Z#l\x7f\xff\xff\xff", "byte 2"],
  ["[#i\xff", "count"],
  ["[$i]", "no count"],
  ["ZZ", "after its end"],
  ["[".repeat(100_000), "too deeply"],
])("damage is refused (%#)", (text, words) => {
  expect(() => parse(text)).toFailWith("BAD_MODEL_FILE", words);
});

test("a key cannot change a prototype", () => {
  const value = parse("{i\x09__proto__{i\x01aT}}");
  expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
  expect(Object.keys(value)).toEqual(["__proto__"]);
});
