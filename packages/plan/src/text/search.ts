// JavaScript's matcher may try the same position again and again, which can take years. This one
// backtracks in the same order, but notes each choice that has failed, so its time goes with the text.
import { MungeError } from "@munge/base";

/** The instructions of a search. Each is three numbers: one of these, and its operands `a` and `b`. */
export const OP = {
  /** Passes one character that test `a` matches. */
  character: 0,
  /** The same backwards, for a look-behind. */
  characterBefore: 1,
  /** Goes on if test `a`, such as `^`, holds here. */
  assert: 2,
  /** Goes on, and if that fails goes to `a`. `b` numbers the choice, or is −1 if it must not be noted. */
  choose: 3,
  jump: 4,
  /** Keeps the position in slot `a`. A group has two slots. */
  save: 5,
  /** Empties the slots from `a` up to `b`. */
  clear: 6,
  /** Fails if the position is still that in slot `a`, which ends a repeat of nothing. */
  advance: 7,
  /** Goes to `a` if the instructions that follow match here, or with `b`, if they do not. */
  look: 8,
  /** Passes the text of group `a` again, with `b` backwards. */
  again: 9,
  match: 10,
};

/** A regular expression as plain data. */
export interface CompiledPattern {
  readonly source: string;
  readonly flags: string;
  /** Up to this length of text, JavaScript's own matcher is sure to be quick. */
  readonly longestNative: number;
  readonly code: readonly number[];
  /** Patterns of one character or one assertion, which JavaScript's matcher tries. */
  readonly tests: readonly string[];
  readonly slots: number;
  readonly choices: number;
}

/** About a second. */
const MOST_STEPS = 100_000_000;
/** A choice that cannot be noted may be made without end, so it counts as this many steps. */
const UNNOTED_STEPS = 20;

/** The searches for one pattern in one text, from left to right. */
export class Search {
  /** After a match: where each group starts and ends, or −1. */
  readonly slots: number[];
  /** A bit for each position and choice, set once it has been made. */
  private readonly made: Uint8Array;
  private readonly bytesPerPosition: number;
  private steps = 0;

  constructor(
    private readonly pattern: CompiledPattern,
    private readonly tests: readonly Test[],
    private readonly text: string,
  ) {
    this.slots = new Array(pattern.slots).fill(-1);
    this.bytesPerPosition = Math.ceil(pattern.choices / 8);
    const bytes = this.bytesPerPosition * (text.length + 1);
    if (bytes > MOST_STEPS) this.giveUp();
    this.made = new Uint8Array(bytes);
  }

  /** Finds the first match from a position on, which is 0 or the end of the last match. */
  find(from: number): boolean {
    const { text, slots, bytesPerPosition } = this;
    slots.fill(-1);
    // The choices that the last match made at its end did not fail.
    this.made.fill(0, from * bytesPerPosition, (from + 1) * bytesPerPosition);
    const byCodePoint = /[uv]/.test(this.pattern.flags);
    const stack: number[] = [];
    for (let at = from; at <= text.length; at++) {
      if (this.run(0, at, stack)) return true;
      if (byCodePoint && (text.codePointAt(at) ?? 0) > 0xffff) at++;
    }
    return false;
  }

  /** `stack` has pairs: an instruction and a position to go back to, or a slot's complement and old value. */
  private run(first: number, start: number, stack: number[]): boolean {
    const { code } = this.pattern;
    const { text, slots, tests } = this;
    let next = first;
    let at = start;
    for (;;) {
      if (++this.steps > MOST_STEPS) this.giveUp();
      const a = code[next + 1];
      const b = code[next + 2];
      next += 3;
      switch (code[next - 3]) {
        case OP.character:
          at = tests[a].after(text, at);
          break;
        case OP.characterBefore:
          at = tests[a].before(text, at);
          break;
        case OP.assert:
          at = tests[a].end(text, at);
          break;
        case OP.choose:
          if (this.note(b, at)) stack.push(a, at);
          else at = -1;
          break;
        case OP.jump:
          next = a;
          break;
        case OP.save:
          stack.push(~a, slots[a]);
          slots[a] = at;
          break;
        case OP.clear:
          for (let slot = a; slot < b; slot++) stack.push(~slot, slots[slot]);
          slots.fill(-1, a, b);
          break;
        case OP.advance:
          if (slots[a] === at) at = -1;
          break;
        case OP.look:
          for (const [slot, old] of slots.entries()) stack.push(~slot, old);
          this.steps += slots.length;
          if (this.run(next, at, []) === (b === 1)) at = -1;
          next = a;
          break;
        case OP.again:
          at = this.passGroup(a, at, b === 1);
          break;
        default:
          return true;
      }
      while (at < 0) {
        if (stack.length === 0) return false;
        const value = stack.pop() as number;
        next = stack.pop() as number;
        if (next < 0) slots[~next] = value;
        else at = value;
      }
    }
  }

  /** Notes a choice, and says whether it is new. */
  private note(choice: number, at: number): boolean {
    if (choice < 0) {
      this.steps += UNNOTED_STEPS;
      return true;
    }
    const byte = at * this.bytesPerPosition + (choice >> 3);
    const before = this.made[byte];
    this.made[byte] |= 1 << (choice & 7);
    return this.made[byte] !== before;
  }

  private passGroup(group: number, at: number, isBackwards: boolean): number {
    const held = this.group(group);
    const start = isBackwards ? at - held.length : at;
    if (start < 0) return -1;
    this.steps += held.length;
    const here = this.text.slice(start, start + held.length);
    const ignoresCase = this.pattern.flags.includes("i");
    if (ignoresCase ? here.toUpperCase() !== held.toUpperCase() : here !== held) return -1;
    return isBackwards ? start : start + held.length;
  }

  /** The text of a group. It is empty if the group took no part. */
  group(index: number): string {
    const start = this.slots[2 * index];
    const end = this.slots[2 * index + 1];
    return start < 0 || end < 0 ? "" : this.text.slice(start, end);
  }

  private giveUp(): never {
    const { source, flags } = this.pattern;
    const problem = `the pattern /${source.slice(0, 80)}/${flags} takes too many steps on a text of ${this.text.length} characters. Shorten the text with slice, or make the pattern simpler: large counts such as {1,100}, back-references and look-arounds cost the most.`;
    throw new MungeError("LIMIT_EXCEEDED", problem);
  }
}

/** One character, class or assertion of a pattern. Each method gives the next position, or −1. */
export class Test {
  private readonly forwards: RegExp;
  private readonly backwards: RegExp;
  /** For each ASCII character: 1 if it matches, −1 if not, and 0 until it is tried. */
  private readonly ascii = new Int8Array(128);

  constructor(source: string, flags: string) {
    this.forwards = new RegExp(source, `${flags}y`);
    this.backwards = new RegExp(`(?<=(${source}))`, `${flags}y`);
  }

  end(text: string, at: number): number {
    this.forwards.lastIndex = at;
    return this.forwards.test(text) ? this.forwards.lastIndex : -1;
  }

  after(text: string, at: number): number {
    if (at === text.length) return -1;
    const unit = text.charCodeAt(at);
    if (unit >= 128) return this.end(text, at);
    this.ascii[unit] ||= this.end(text[at], 0) < 0 ? -1 : 1;
    return this.ascii[unit] === 1 ? at + 1 : -1;
  }

  before(text: string, at: number): number {
    this.backwards.lastIndex = at;
    const found = this.backwards.exec(text);
    return found ? at - found[1].length : -1;
  }
}
