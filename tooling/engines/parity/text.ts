import { munge } from "@munge/munge";
import * as plan from "@munge/plan";
import { toSql } from "@munge/sql";
import { describe, expect, test } from "vitest";
import { rowsOf, seededRandom } from "#testing";
import { randomPattern, randomText } from "../../testing/patterns.ts";
import { bothWays, setting } from "../comparing.ts";

const TEXTS = [
  null,
  "Astor, Col. John J.",
  " \t padded\u00a0\u3000\n",
  "\u0085\u200bnot padding\u001f",
  "   ",
  "İSTANBUL ΟΔΟΣ ẞ ǅ",
  "straße ﬁ ŉ ÿ µ",
  "Łódź Cre\u0300me ≠ 한",
  "\u0301",
  "a😀b,𐐷,,c",
  "50% _a_ \\1 $1 'q' \"q\"",
  "aaa,aa",
];

const named = (values) => Object.fromEntries(values.map((value, i) => [`v${i}`, value]));

export function textAgrees(engineOf) {
  async function agree(rows, make) {
    const step = setting((column) => named(make(column)));
    const [found, wanted] = await bothWays(engineOf(), rows, [step]);
    expect(found).toEqual(wanted);
  }

  describe("text", () => {
    test("case and accents change alike, for every character", () => {
      const all = Array.from({ length: 0x20000 }, (_, code) => code)
        .filter((code) => code > 0 && (code < 0x3400 || code > 0x9fff))
        .filter((code) => code < 0xd800 || code > 0xdfff);
      const runs = [];
      for (let i = 0; i < all.length; i += 64)
        runs.push(String.fromCodePoint(...all.slice(i, i + 64)));
      return agree(rowsOf({ x: [...TEXTS, ...runs] }), (column) =>
        [plan.lower, plan.upper, plan.removeAccents, plan.trim, plan.length].map((f) =>
          f(column("x")),
        ),
      );
    });

    test("positions count code points, from either end", () => {
      const places = [null, 0, 1, 2.7, -1, -2.7, 50, -50, 1e19, -Infinity];
      const rows = TEXTS.flatMap((x) => places.flatMap((a) => places.map((b) => ({ x, a, b }))));
      return agree(rows, (column) => [
        plan.slice(column("x"), column("a"), column("b")),
        plan.slice(column("x"), column("a")),
        plan.slice(column("x"), 1, -1),
        plan.split(column("x"), ",", column("a")),
        plan.split(column("x"), "aa", -1),
      ]);
    });

    test("text that is looked for is never a pattern", () => {
      const parts = [null, "a", "aa", "%", "_", ".", "\\", "$1", "😀", "c", " ", "A"];
      const rows = TEXTS.flatMap((x) => parts.map((part) => ({ x, part })));
      return agree(rows, (column) => {
        const [x, part] = [column("x"), column("part")];
        return [
          ...[plan.contains, plan.startsWith, plan.endsWith].map((f) => f(x, part)),
          plan.replace(x, part, "\\1$&"),
          plan.replace(x, "a", part),
          plan.split(x, part, 1),
        ];
      });
    });

    test("text becomes the same numbers", () => {
      const x = ["1", " -2.5e3 ", "+.5", "5.", "007", "-0", "1e308", "1e309", "1e-400", "4.9e-324"];
      x.push("0.1000000000000000055511151231257827", "1e1000", "1,5", "0x1f", "NaN", "Infinity");
      x.push("1d", "1_000", "٣", ".", "1\n2", "9".repeat(20_000), null);
      return agree(rowsOf({ x }), (column) => [plan.toNumber(column("x"))]);
    });

    test("numbers, booleans and dates become the same text", () => {
      const random = seededRandom(3);
      const x = [null, 0, 1, -1, 0.1, 1 / 3, 100, 1e7, 123456.789, 1e15, 2 ** 53, 1e21, 1e22, 1e23];
      x.push(0.001, 2e-3, 1e-6, 1e-7, -1.5e-10, 2.82879384806159e17, 1.7e308, Infinity, -Infinity);
      for (let i = 0; i < 300; i++)
        x.push(Number((random() * 10 ** ((i % 30) - 9)).toPrecision(1 + (i % 15))));
      const rows = x.map((value, i) => ({
        x: value,
        flag: [true, false, null][i % 3],
        at: i === 0 ? null : new Date(Math.floor((random() - 0.5) * 4e12)),
      }));
      return agree(rows, (column) => ["x", "flag", "at"].map((name) => plan.toText(column(name))));
    });

    test("everyday patterns extract and replace the same", () =>
      agree(rowsOf({ x: TEXTS }), (column) => [
        ...[/, (.*?)\./, /^([^,]+),/, /(Col|Mrs|Mr)\.?/, /\d+(\.\d+)?/, /(\p{L}+)$/u, /ź|ß/i].map(
          (pattern) => plan.extract(column("x"), pattern),
        ),
        plan.replace(column("x"), /\s+/, " "),
        plan.replace(column("x"), /[^\0-~]/, ""),
        plan.replace(column("x"), /(\w)(\w)/, "$2\\$1$$1$&"),
      ]));

    test("a random pattern finds the same groups, or is refused", async () => {
      const random = seededRandom(4);
      const rows = rowsOf({ x: Array.from({ length: 60 }, () => randomText(random)) });
      const uses = Array.from({ length: 400 }, (_, i) => {
        const pattern = new RegExp(randomPattern(random, ["^", "$"]), "u");
        return (x) => (i % 2 ? plan.extract(x, pattern) : plan.replace(x, pattern, "<$&>"));
      });
      const translated = uses.filter((use) => {
        try {
          const munged = munge(rows, [setting((column) => ({ v: use(column("x")) }))]);
          return toSql(munged, { dialect: engineOf().dialect, from: "t" });
        } catch (thrown) {
          if (["BAD_ARGUMENT", "NOT_TRANSLATABLE"].includes(thrown.code)) return false;
          throw thrown;
        }
      });
      expect(translated.length).toBeGreaterThan(120);
      await agree(rows, (column) => translated.map((use) => use(column("x"))));
    });
  });
}
