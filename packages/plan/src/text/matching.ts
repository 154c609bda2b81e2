// What nodes do with a pattern. JavaScript's matcher does it where that is sure to be quick.
import { type CompiledPattern, Search, Test } from "./search.ts";

/** Text to put in place of a match: pieces of text, and the numbers of groups. */
export type Replacement = readonly (string | number)[];

function searcher(pattern: CompiledPattern): (text: string) => Search {
  let tests: Test[] | undefined;
  return (text) => {
    tests ??= pattern.tests.map((source) => new Test(source, pattern.flags));
    return new Search(pattern, tests, text);
  };
}

/** A function that gives 1 for text in which the pattern is found, and else 0. */
export function patternTester(pattern: CompiledPattern): (text: string) => number {
  const native = new RegExp(pattern.source, pattern.flags);
  const search = searcher(pattern);
  return (text) =>
    +(text.length <= pattern.longestNative ? native.test(text) : search(text).find(0));
}

/** A function that gives a group of the first match. */
export function patternExtractor(pattern: CompiledPattern, group: number) {
  const native = new RegExp(pattern.source, pattern.flags);
  const search = searcher(pattern);
  return (text: string): string | null => {
    if (text.length <= pattern.longestNative) return native.exec(text)?.[group] || null;
    const found = search(text);
    return (found.find(0) && found.group(group)) || null;
  };
}

/** A function that replaces every match. No match may be empty. */
export function patternReplacer(pattern: CompiledPattern, replacement: Replacement) {
  const native = new RegExp(pattern.source, `${pattern.flags}g`);
  const search = searcher(pattern);
  const write = (group: (index: number) => string | undefined) =>
    replacement.map((part) => (typeof part === "string" ? part : group(part))).join("");
  return (text: string): string | null => {
    if (text.length <= pattern.longestNative) {
      return text.replace(native, (...groups) => write((index) => groups[index])) || null;
    }
    const found = search(text);
    let replaced = "";
    let end = 0;
    while (found.find(end)) {
      replaced += text.slice(end, found.slots[0]) + write((index) => found.group(index));
      end = found.slots[1];
    }
    return replaced + text.slice(end) || null;
  };
}
