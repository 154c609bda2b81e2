import { MungeError } from "@munge/plan";
import { deserialize, serialize } from "@munge/tundra";
import { describe, expect, test } from "vitest";
import { seededRandom } from "#testing";
import { BOOSTER_FIXTURES, boostersIn } from "../../../../tooling/testing/boosters.ts";
import { importModel } from "../index.ts";

const TRIES = 100;
const NUMBERS = "0 1 2 -1 -2 0.5 2147483648 1e15 1e308 1e999 -1e999 NaN nan inf null".split(" ");

/** Each takes the file, a byte to a character, and a function that gives a whole number below another. */
const CHANGES = {
  "a flipped bit": (text, below) => {
    const at = below(text.length);
    return spliced(text, at, 1, String.fromCharCode(text.charCodeAt(at) ^ (1 << below(8))));
  },
  "a lost part": (text, below) => spliced(text, below(text.length), 1 + below(40), ""),
  // In a list of children, a small number makes a cycle or a shared child.
  "another number": (text, below) => {
    const numbers = [...text.split("end of trees")[0].matchAll(/-?\d[\d.]*(e-?\d+)?/gi)];
    const { 0: old, index } = numbers[below(numbers.length)];
    return spliced(text, index, old.length, NUMBERS[below(NUMBERS.length)]);
  },
};

function spliced(text, at, length, other) {
  return text.slice(0, at) + other + text.slice(at + length);
}

describe.each(boostersIn(BOOSTER_FIXTURES))("$file", ({ bytes, options, rows }) => {
  const text = bytes.toString("latin1");
  const load = (changed) =>
    importModel(Buffer.from(changed, "latin1"), { ...options, onWarning() {} });
  const random = seededRandom(bytes.length);
  const below = (end) => Math.floor(random() * end);

  function attempt(work) {
    try {
      return work();
    } catch (thrown) {
      if (!(thrown instanceof MungeError)) throw thrown;
      return undefined;
    }
  }

  test.each(Object.keys(CHANGES))(
    "with %s gives a model that works, or an error of ours",
    (name) => {
      for (let i = 0; i < TRIES; i++) {
        const model = attempt(() => load(CHANGES[name](text, below)));
        if (!model) continue;
        const loaded = deserialize(serialize(model));
        // The change may have renamed a column, and the rows are then refused.
        const score = (each) => attempt(() => [...each.predict(rows)]);
        expect(score(loaded)).toEqual(score(model));
      }
    },
  );

  test("is refused if it is cut short", () => {
    const { length } = text.trimEnd();
    const ends = Array.from({ length: TRIES }, (_, i) => [length - 1 - i, below(length)]).flat();
    for (const part of ends.map((end) => text.slice(0, end))) {
      // LightGBM's own command ends a file there, so that is a whole one.
      if (part.trimEnd().endsWith("end of parameters")) continue;
      expect(() => load(part)).toFailWith("BAD_MODEL_FILE");
    }
  });
});
