import type { AST } from "@eslint-community/regexpp";
import { MungeError } from "@munge/base";
import {
  canBeEmpty,
  countWays,
  findAll,
  type Part,
  parsePattern,
  sourceAlone,
} from "./pattern-syntax.ts";
import { type CompiledPattern, OP } from "./search.ts";

/** A counted repeat is written out, so a short pattern may have many. */
const MOST_INSTRUCTIONS = 1_000_000;
/** JavaScript's matcher is used where it cannot take more steps than this for each character. */
const MOST_NATIVE_STEPS = 50_000;
const LONGEST_TEXT = 2 ** 30;

/** A valid pattern as the instructions of a `Search`. */
export function compilePattern({ pattern, flags }: { pattern: string; flags: string }) {
  const syntax = parsePattern(pattern, flags);
  const { code, tests, slots, choices } = new Compiler(syntax);
  const steps = (length: number) => (countWays(syntax, length) * code.length) / 3;
  let longestNative = 0;
  for (let length = 1; length <= LONGEST_TEXT && steps(length) <= MOST_NATIVE_STEPS; length *= 2) {
    longestNative = length;
  }
  const compiled: CompiledPattern = {
    source: pattern,
    flags,
    longestNative,
    code,
    tests: [...tests.keys()],
    slots,
    choices,
  };
  return compiled;
}

/** Where in a pattern a part is. */
interface Place {
  readonly isBackwards: boolean;
  /** Whether a choice that fails at a position is sure to fail there again. */
  readonly notesChoices: boolean;
}

class Compiler {
  readonly code: number[] = [];
  readonly tests = new Map<string, number>();
  slots: number;
  choices = 0;
  private readonly groups: Part[];

  constructor(pattern: AST.Pattern) {
    this.groups = [pattern, ...findAll(pattern, "CapturingGroup")];
    this.slots = 2 * this.groups.length;
    const notesChoices = findAll(pattern, "Backreference").length === 0;
    this.part(pattern, { isBackwards: false, notesChoices });
    this.emit(OP.match);
  }

  private part(part: Part, place: Place): void {
    const { isBackwards } = place;
    if (part.type === "Alternative") {
      const elements = isBackwards ? part.elements.toReversed() : part.elements;
      for (const element of elements) this.part(element, place);
    } else if (part.type === "Pattern" || part.type === "CapturingGroup") {
      const slot = 2 * this.groups.indexOf(part);
      this.emit(OP.save, slot + Number(isBackwards));
      this.alternatives(part.alternatives, place);
      this.emit(OP.save, slot + Number(!isBackwards));
    } else if (part.type === "Group") {
      if (part.modifiers) throw new MungeError("BAD_ARGUMENT", "flags go after the whole pattern.");
      this.alternatives(part.alternatives, place);
    } else if (part.type === "Quantifier") {
      this.repeat(part, place);
    } else if (part.type === "Backreference") {
      for (const group of [part.resolved].flat()) {
        this.emit(OP.again, this.groups.indexOf(group), Number(isBackwards));
      }
    } else if ("alternatives" in part) {
      const look = this.emit(OP.look, 0, Number(part.negate));
      const inside = { isBackwards: part.kind === "lookbehind", notesChoices: false };
      this.alternatives(part.alternatives, inside);
      this.emit(OP.match);
      this.pointHere(look);
    } else {
      const passing = isBackwards ? OP.characterBefore : OP.character;
      const source = sourceAlone(part);
      if (!this.tests.has(source)) this.tests.set(source, this.tests.size);
      this.emit(part.type === "Assertion" ? OP.assert : passing, this.tests.get(source));
    }
  }

  private alternatives(alternatives: readonly AST.Alternative[], place: Place): void {
    const exits = alternatives.slice(0, -1).map((alternative) => {
      const choice = this.choose(place);
      this.part(alternative, place);
      const exit = this.emit(OP.jump);
      this.pointHere(choice);
      return exit;
    });
    this.part(alternatives[alternatives.length - 1], place);
    for (const exit of exits) this.pointHere(exit);
  }

  private repeat({ min, max, greedy, element }: AST.Quantifier, place: Place): void {
    const inside = findAll(element, "CapturingGroup");
    const firstSlot = inside.length > 0 ? 2 * this.groups.indexOf(inside[0]) : 0;
    const once = () => {
      this.emit(OP.clear, firstSlot, firstSlot + 2 * inside.length);
      this.part(element, place);
    };
    for (let i = 0; i < min; i++) once();

    // Where choices are noted, a repeat of nothing comes back to its own choice, and fails there.
    const startSlot = !place.notesChoices && canBeEmpty(element) ? this.slots++ : undefined;
    const isEndless = max === Number.POSITIVE_INFINITY;
    const exits: number[] = [];
    for (let i = min; i < (isEndless ? min + 1 : max); i++) {
      const choice = this.choose(place);
      exits.push(greedy ? choice : this.emit(OP.jump));
      if (!greedy) this.pointHere(choice);
      if (startSlot !== undefined) this.emit(OP.save, startSlot);
      once();
      if (startSlot !== undefined) this.emit(OP.advance, startSlot);
      if (isEndless) this.emit(OP.jump, choice);
    }
    for (const exit of exits) this.pointHere(exit);
  }

  private choose({ notesChoices }: Place): number {
    return this.emit(OP.choose, 0, notesChoices ? this.choices++ : -1);
  }

  /** Adds an instruction, and gives its place. */
  private emit(op: number, a = 0, b = 0): number {
    if (this.code.length < 3 * MOST_INSTRUCTIONS) return this.code.push(op, a, b) - 3;
    const problem = "the pattern is too large, with its counted repeats written out. Use + or *.";
    throw new MungeError("LIMIT_EXCEEDED", problem);
  }

  /** Makes an earlier instruction go to the next one that is added. */
  private pointHere(instruction: number): void {
    this.code[instruction + 1] = this.code.length;
  }
}
