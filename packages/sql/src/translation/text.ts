import { type Node, Text } from "@munge/plan/internal";
import { characterMap, classOf, rangesOf } from "./code-points.ts";
import type { Emitter, Translation } from "./emitter.ts";
import { translatePattern } from "./patterns.ts";

type PatternKind = "matches" | "extract" | "replaceMatches";
type Kind = keyof typeof Text.FUNCTIONS | PatternKind;

/** No text is as long as this, and an engine's integer holds it. */
const FARTHEST = 2 ** 30;

const orMissing = (x: string) => `NULLIF(${x}, '')`;

/**
 * Engines follow several versions of Unicode, some with a language's own rules. So text that has a letter
 * past ASCII to change is changed by a table. `plain` is for all other text.
 */
function byTable(kind: "lower" | "upper" | "removeAccents", plain: (x: string) => string) {
  const translation: Translation = (_, [x], { dialect }) => {
    const { from, to, special } = characterMap(kind);
    const needsTable = dialect.matches(x, dialect.text(classOf(rangesOf(special))));
    const changed = orMissing(`translate(${x}, ${dialect.text(from)}, ${dialect.text(to)})`);
    return `CASE WHEN ${needsTable} THEN ${changed} ELSE ${plain(dialect.byCodePoint(x))} END`;
  };
  return translation;
}

/** A number as JavaScript takes it for a position: without its fraction, as an integer. */
function positionSql(node: Node, x: string, { dialect }: Emitter): string {
  if (node.kind === "literal" && !Number.isNaN(node.value)) {
    return `(${Math.trunc(Math.max(-FARTHEST, Math.min(FARTHEST, node.value as number)))})`;
  }
  const size = `CASE WHEN abs(${x}) > ${FARTHEST} THEN ${FARTHEST} ELSE ${dialect.whole("floor", `abs(${x})`)} END`;
  return `CAST(sign(${x}) * ${size} AS INTEGER)`;
}

const slice: Translation = ({ args }, operands, emit) => {
  const [x] = operands;
  const [start, end] = emit.share(
    ...[1, 2].map((k) => {
      const at = positionSql(args[k], operands[k], emit);
      return `CASE WHEN ${at} >= 0 THEN ${at} WHEN ${at} < 0 THEN greatest(length(${x}) + ${at}, 0) END`;
    }),
  );
  const count = `CASE WHEN ${end} > ${start} THEN ${end} - ${start} END`;
  return orMissing(`substr(${x}, ${start} + 1, ${count})`);
};

const split: Translation = ({ args }, [x, separator, index], emit) => {
  const at = positionSql(args[2], index, emit);
  const part = `split_part(${x}, ${separator}, CASE WHEN ${at} < 0 THEN ${at} ELSE ${at} + 1 END)`;
  return `CASE WHEN ${separator} IS NOT NULL AND ${index} IS NOT NULL THEN ${orMissing(part)} END`;
};

const parseNumber: Translation = (_, [x], { dialect }) => {
  const pattern = dialect.text(Text.NUMBER_PATTERN.slice(0, -1) + dialect.endOfText);
  const digits = `CASE WHEN length(${x}) <= ${Text.LONGEST_NUMBER} THEN ${x} END`;
  return `CASE WHEN ${dialect.matches(digits, pattern)} THEN ${dialect.parseNumber(x)} + 0 END`;
};

/** Takes the engine's digits apart, and places the point as JavaScript does. */
const formatNumber: Translation = (_, [x], { dialect, number, share }) => {
  const isOrdinary = `${x} <> 0 AND abs(${x}) <= ${number(Number.MAX_VALUE)}`;
  const [size] = share(`CASE WHEN ${isOrdinary} THEN abs(${x}) END`);
  const [written] = share(`CASE WHEN ${size} > 0 THEN ${dialect.digitsOf(size)} END`);
  const group = (index: number) =>
    dialect.group(written, "'^([0-9]+)[.]?([0-9]*)e?[+]?(-?[0-9]*)'", index);
  const [significant, shift] = share(
    `trim(LEADING '0' FROM ${group(1)} || ${group(2)})`,
    `coalesce(CAST(${orMissing(group(3))} AS INTEGER), 0) - length(${group(2)})`,
  );
  // `point` counts the places before the point, from the first of the `digits`.
  const [digits, point] = share(
    `trim(TRAILING '0' FROM ${significant})`,
    `CAST(length(${significant}) + ${shift} AS INTEGER)`,
  );
  const withPoint = (at: string) =>
    `substr(${digits}, 1, ${at}) || coalesce('.' || ${orMissing(`substr(${digits}, ${at} + 1)`)}, '')`;
  const exponent = `CASE WHEN ${point} > 0 THEN 'e+' ELSE 'e' END || CAST(${point} - 1 AS ${dialect.types.string})`;
  const arms = [
    `WHEN ${x} = 0 THEN '0'`,
    `WHEN ${size} IS NULL THEN 'Infinity'`,
    `WHEN ${point} > 21 OR ${point} < -5 THEN ${withPoint("1")} || ${exponent}`,
    `WHEN ${point} <= 0 THEN '0.' || repeat('0', -${point}) || ${digits}`,
    `WHEN ${point} >= length(${digits}) THEN rpad(${digits}, ${point}, '0')`,
    `ELSE ${withPoint(point)}`,
  ];
  return `(CASE WHEN ${x} < 0 THEN '-' WHEN ${x} >= 0 THEN '' END || CASE ${arms.join(" ")} END)`;
};

/** The functions of text. */
export const TEXT: { [K in Kind]: Translation<K> } = {
  lower: byTable("lower", (x) => `lower(${x})`),
  upper: byTable("upper", (x) => `upper(${x})`),
  removeAccents: byTable("removeAccents", (x) => x),
  trim: (_, [x], { dialect }) =>
    orMissing(`trim(BOTH ${dialect.text(Text.WHITE_SPACE)} FROM ${x})`),
  length: (_, [x], { dialect }) => `CAST(length(${x}) AS ${dialect.types.number})`,
  slice,
  contains: (_, [x, part], { dialect }) => `(${dialect.position(x, part)} > 0)`,
  startsWith: (_, [x, part]) => `(left(${x}, length(${part})) = ${part})`,
  endsWith: (_, [x, part]) => `(right(${x}, length(${part})) = ${part})`,
  replace: (_, [x, from, to]) => orMissing(`replace(${x}, ${from}, coalesce(${to}, ''))`),
  split,
  parseNumber,
  formatNumber,
  matches: (node, [x], { dialect }) => dialect.matches(x, translatePattern(node, dialect)),
  extract: (node, [x], { dialect }) =>
    orMissing(dialect.group(x, translatePattern(node, dialect, [node.group]), 1)),
  replaceMatches(node, [x], { dialect }) {
    const numbers = node.replacement.filter((part) => typeof part === "number");
    const groups = [...new Set(numbers)].filter((group) => group > 0).sort((a, b) => a - b);
    const renumbered = node.replacement.map((part) =>
      typeof part === "number" ? groups.indexOf(part) + 1 : part,
    );
    return orMissing(
      dialect.replaceMatches(x, translatePattern(node, dialect, groups), renumbered),
    );
  },
};
