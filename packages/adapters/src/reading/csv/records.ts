const QUOTE = 0x22;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;

/** Delimited text, divided into records and cells. Nothing is copied. */
export class Records {
  /** For each cell, where it starts and ends. The start is negated, less 1, if it was quoted. */
  bounds: Int32Array;
  /** For each record: its first cell, its first byte and its line. There is one more entry at the end. */
  readonly firstCells: number[] = [0];
  readonly starts: number[] = [0];
  readonly lines: number[];
  /** The line of a quote that is never closed. */
  unclosed: number | undefined;
  /** Records with text after a closing quote. */
  readonly stray = new Set<number>();
  /** The same bytes, to be read four at a time. */
  readonly words: DataView;

  /** Unless this `isLast`, a record that may not be whole is left out. */
  constructor(
    readonly bytes: Buffer,
    delimiter: number,
    firstLine: number,
    isLast: boolean,
  ) {
    this.lines = [firstLine];
    this.words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.bounds = new Int32Array(1024 + (bytes.length >> 2));
    this.split(delimiter, isLast);
  }

  get count(): number {
    return this.starts.length - 1;
  }

  widthOf(record: number): number {
    return this.firstCells[record + 1] - this.firstCells[record];
  }

  /** Whether a cell has nothing in it, not even quotes. */
  isBare(cell: number): boolean {
    return this.bounds[2 * cell] === this.bounds[2 * cell + 1];
  }

  textOf(cell: number): string {
    const [start, end] = [this.bounds[2 * cell], this.bounds[2 * cell + 1]];
    if (start >= 0) return this.bytes.toString("utf8", start, end).trim();
    return this.bytes.toString("utf8", ~start, end).replaceAll('""', '"').replace(/\r\n?/g, "\n");
  }

  cellsOf(record: number): string[] {
    return Array.from({ length: this.widthOf(record) }, (_, k) =>
      this.textOf(this.firstCells[record] + k),
    );
  }

  private split(delimiter: number, isLast: boolean): void {
    const { bytes, words } = this;
    const delimiters = Math.imul(delimiter, 0x01010101);
    const { length } = bytes;
    let { bounds } = this;
    let cells = 0;
    let line = this.lines[0];
    for (let at = 0; at <= length; ) {
      if (at === length && cells === this.firstCells[this.count]) return;
      while (at < length && bytes[at] === SPACE && delimiter !== SPACE) at++;
      let start = at;
      let end = -1;
      if (at < length && bytes[at] === QUOTE) {
        const opened = line;
        for (at++; at < length && (bytes[at] !== QUOTE || bytes[++at] === QUOTE); at++) {
          if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) line++;
        }
        if (at === length && !isClosed(bytes, start)) {
          if (isLast) this.unclosed = opened;
          return;
        }
        start = ~(start + 1);
        end = at - 1;
      }
      const rest = at;
      // Four bytes at a time, up to the first that is the delimiter or a control character.
      for (; at + 4 <= length; at += 4) {
        const word = words.getInt32(at, true);
        const other = word ^ delimiters;
        const found =
          (((other - 0x01010101) & ~other) | ((word - 0x0e0e0e0e) & ~word)) & 0x80808080;
        if (found === 0) continue;
        at += (31 - Math.clz32(found & -found)) >> 3;
        break;
      }
      for (; at < length; at++) {
        const byte = bytes[at];
        if (byte === delimiter || (byte <= CR && (byte === LF || byte === CR))) break;
      }
      let last = at;
      while (last > rest && bytes[last - 1] <= SPACE) last--;
      if (end < 0) end = last;
      else if (last > rest) this.stray.add(this.count);
      if (2 * cells === bounds.length - (bounds.length & 1)) {
        this.bounds = new Int32Array(2 * bounds.length);
        this.bounds.set(bounds);
        bounds = this.bounds;
      }
      bounds[2 * cells] = start;
      bounds[2 * cells + 1] = end;
      cells++;
      if (at < length && bytes[at] === delimiter) {
        at++;
        continue;
      }
      // A CR at the very end may have its LF in the next chunk.
      if (!isLast && (at === length || (at === length - 1 && bytes[at] === CR))) return;
      at = Math.min(length, at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1));
      this.firstCells.push(cells);
      this.starts.push(at);
      this.lines.push(++line);
    }
  }
}

/** For a quoted cell that runs to the end: whether the quotes there pair up. */
function isClosed(bytes: Buffer, opening: number): boolean {
  let quotes = 0;
  for (let at = bytes.length - 1; at > opening && bytes[at] === QUOTE; at--) quotes++;
  return quotes % 2 === 1;
}
