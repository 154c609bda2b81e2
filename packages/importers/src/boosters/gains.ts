/** Adds up how much the splits on each input lowered the loss. */
export class Gains {
  private readonly totals = new Map<number, number>();

  add(input: number, gain: number): void {
    if (!(gain > 0 && Number.isFinite(gain))) return;
    this.totals.set(input, (this.totals.get(input) ?? 0) + gain);
  }

  /** Each input's share of the whole, by its index. An input that gained nothing is left out. */
  shares(): Record<string, number> {
    const whole = [...this.totals.values()].reduce((sum, gain) => sum + gain, 0);
    return Object.fromEntries(Array.from(this.totals, ([input, gain]) => [input, gain / whole]));
  }
}
