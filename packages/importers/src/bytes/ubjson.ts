// Universal Binary JSON (https://ubjson.org), which is what XGBoost saves by default.
import { damaged, insist } from "../refusals.ts";

/** XGBoost's files go 8 deep. */
const MOST_DEPTH = 64;

interface NumberType {
  readonly size: number;
  readonly List: new (length: number) => { [index: number]: number };
  read(view: DataView, at: number): number;
}

const NUMBER_TYPES = new Map<string, NumberType>([
  ["i", { size: 1, List: Int8Array, read: (view, at) => view.getInt8(at) }],
  ["U", { size: 1, List: Uint8Array, read: (view, at) => view.getUint8(at) }],
  ["I", { size: 2, List: Int16Array, read: (view, at) => view.getInt16(at) }],
  ["l", { size: 4, List: Int32Array, read: (view, at) => view.getInt32(at) }],
  ["L", { size: 8, List: Float64Array, read: (view, at) => Number(view.getBigInt64(at)) }],
  ["d", { size: 4, List: Float32Array, read: (view, at) => view.getFloat32(at) }],
  ["D", { size: 8, List: Float64Array, read: (view, at) => view.getFloat64(at) }],
]);

/** What `JSON.parse` would give, except that a list of one type of number is a typed array. */
export function parseUbjson(bytes: Uint8Array): unknown {
  const reader = new Reader(bytes);
  const value = reader.value(0);
  insist(reader.bytesLeft() === 0, "it goes on after its end");
  return value;
}

class Reader {
  private readonly view: DataView;
  private readonly decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  bytesLeft(): number {
    return this.bytes.length - this.at;
  }

  value(depth: number): unknown {
    insist(depth <= MOST_DEPTH, "it is nested too deeply");
    const marker = this.marker();
    switch (marker) {
      case "Z":
        return null;
      case "T":
        return true;
      case "F":
        return false;
      case "C":
        return this.marker();
      case "S":
        return this.text();
      case "[":
        return this.accept("$") ? this.typedList() : this.list(depth);
      case "{":
        return this.object(depth);
      default:
        return this.number(marker);
    }
  }

  private list(depth: number): unknown[] {
    const items: unknown[] = [];
    this.forEachItem("]", () => items.push(this.value(depth + 1)));
    return items;
  }

  private object(depth: number): object {
    const entries: [string, unknown][] = [];
    this.forEachItem("}", () => entries.push([this.text(), this.value(depth + 1)]));
    // Unlike assignment, this makes "__proto__" a key like any other.
    return Object.fromEntries(entries);
  }

  /** A list or an object has either a count before its items, or a marker after them. */
  private forEachItem(end: string, readItem: () => void): void {
    if (this.accept("#")) {
      for (let left = this.count(1); left > 0; left--) readItem();
    } else {
      while (!this.accept(end)) readItem();
    }
  }

  private typedList(): object {
    const { size, List, read } = this.numberType(this.marker());
    insist(this.accept("#"), "a list of numbers has no count");
    const count = this.count(size);
    const start = this.advance(count * size);
    const items = new List(count);
    for (let i = 0; i < count; i++) items[i] = read(this.view, start + i * size);
    return items;
  }

  private text(): string {
    const start = this.advance(this.count(1));
    return this.decoder.decode(this.bytes.subarray(start, this.at));
  }

  /** A count of things that take `size` bytes or more each, and so must fit in the rest of the file. */
  private count(size: number): number {
    const count = this.number(this.marker());
    insist(Number.isInteger(count) && count >= 0, "it has a count that is not one");
    this.need(count * size);
    return count;
  }

  private number(marker: string): number {
    const { size, read } = this.numberType(marker);
    return read(this.view, this.advance(size));
  }

  private numberType(marker: string): NumberType {
    const type = NUMBER_TYPES.get(marker);
    if (!type) throw damaged(`byte ${this.at - 1} begins no value of UBJSON.`);
    return type;
  }

  private marker(): string {
    return String.fromCharCode(this.bytes[this.advance(1)]);
  }

  /** Passes the next byte if it is this marker. */
  private accept(marker: string): boolean {
    const isNext = this.bytes[this.at] === marker.charCodeAt(0);
    if (isNext) this.at++;
    return isNext;
  }

  /** Passes some bytes, and gives the place of the first. */
  private advance(length: number): number {
    this.need(length);
    this.at += length;
    return this.at - length;
  }

  private need(length: number): void {
    insist(length <= this.bytesLeft(), "it is cut short");
  }
}
