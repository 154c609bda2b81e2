import { MungeError } from "@munge/plan";
import { Text } from "@munge/plan/internal";
import type { Dialect } from "../dialects/dialect.ts";
import { classOf, type Ranges, rangesMatching } from "./code-points.ts";
import { firstIsLongest, isChain, type Part } from "./longest-match.ts";

// The engines use three libraries of regular expressions, none of them JavaScript's. A pattern is
// rewritten in what all read alike: characters, explicit classes, groups, anchors and repeats.

const MOST_REPEATS = 255;

/**
 * The SQL of a pattern that the engine finds in the same texts as JavaScript does. With `groups`, it finds
 * the same matches too, and captures only those groups, of which 0 is the whole. Refuses any other pattern.
 */
export function translatePattern(
  { pattern: source, flags }: { readonly pattern: string; readonly flags: string },
  dialect: Dialect,
  groups?: readonly number[],
): string {
  const pattern = Text.parsePattern(source, flags);
  const numbered: Part[] = [pattern, ...Text.findAll(pattern, "CapturingGroup")];
  const captured = new Set(groups?.map((index) => numbered[index]));
  // Whether there is a match does not depend on how greedy a repeat is.
  const keepsLaziness = groups !== undefined && (!dialect.takesLongestMatch || isChain(pattern));

  function refusal(what: string, advice = WRITE_PLAINLY): MungeError {
    const problem = `${dialect.title} would read ${what} in /${source}/${flags} differently. ${advice}`;
    return new MungeError("NOT_TRANSLATABLE", problem);
  }

  function rangesIn(part: Part): Ranges {
    // Engines match whole code points, and so cannot match half of a surrogate pair.
    const isHalf = ({ value }: { value: number }) => value >= 0xd800 && value <= 0xdfff;
    if (Text.findAll(part, "Character").some(isHalf)) throw refusal(part.raw);
    if (part.type === "Character" && !flags.includes("i")) return [[part.value, part.value]];
    const ranges = rangesMatching(Text.sourceAlone(part), flags);
    if (ranges.length === 0) throw refusal(part.raw);
    return ranges;
  }

  function write(part: Part): string {
    switch (part.type) {
      case "Pattern":
      case "Group":
      case "CapturingGroup":
        return `(${captured.has(part) ? "" : "?:"}${part.alternatives.map(write).join("|")})`;
      case "Alternative":
        return part.elements.map(write).join("");
      case "Quantifier": {
        const { min, max, greedy, element } = part;
        const isEndless = max === Number.POSITIVE_INFINITY;
        const repeatsGroup = Text.findAll(element, "CapturingGroup").some((g) => captured.has(g));
        if ((isEndless ? min : max) > MOST_REPEATS || (repeatsGroup && max > 1)) {
          throw refusal(part.raw);
        }
        if (min === max) return `${write(element)}{${min}}`;
        return `${write(element)}{${min},${isEndless ? "" : max}}${keepsLaziness && !greedy ? "?" : ""}`;
      }
      case "Assertion":
        if (part.kind === "start") return "^";
        if (part.kind === "end") return dialect.endOfText;
        throw refusal(part.raw);
      case "Backreference":
        throw refusal(part.raw);
      default:
        return classOf(rangesIn(part));
    }
  }

  const unsupported = /[mv]/.exec(flags);
  if (unsupported) throw refusal(`the flag ${unsupported[0]}`);
  const written = write(pattern);
  if (groups && dialect.takesLongestMatch && !firstIsLongest(pattern, rangesIn)) {
    throw refusal("the choices", PREFER_LONGEST);
  }
  return dialect.text(written);
}

const WRITE_PLAINLY = "Write the pattern with characters, classes, groups, repeats, ^ and $ alone.";
const PREFER_LONGEST =
  "It takes the longest match, where JavaScript takes the first. Put a longer alternative before a shorter one, and write [^x]* for .*? before an x.";
