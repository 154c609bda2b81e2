// A long list of numbers as short text, with every bit kept. In order, its bits are: the count of items
// and the count of entries, in 32 bits each; the entries, as doubles; and where there are fewer entries
// than items, each item's place among them, in as few bits as the last place needs. Where
// a list says so beside its text, the entries are float32 instead.
import { MungeError } from "@munge/base";
import { BitReader, BitWriter, charactersFor } from "./bits.ts";
import { dictionaryOf } from "./distinct.ts";

/** Just under the longest string that V8 can make. */
export const MOST_TEXT_LENGTH = 500 * 2 ** 20;

/** The bits of each entry. */
export type Precision = 32 | 64;

/** The least precision that keeps every bit of these numbers. */
export function precisionOf(values: Float64Array): Precision {
  return values.every((value) => Math.fround(value) === value) ? 32 : 64;
}

function placeWidth(entries: number): number {
  return entries <= 2 ? 1 : 32 - Math.clz32(entries - 1);
}

function bitsFor(items: number, entries: number, precision: Precision): number {
  return 64 + precision * entries + (entries < items ? items * placeWidth(entries) : 0);
}

/** The length of the text for a list with this many items, and this many distinct ones. */
export function packedLength(items: number, distinct: number, precision: Precision = 64): number {
  return charactersFor(
    Math.min(bitsFor(items, distinct, precision), bitsFor(items, items, precision)),
  );
}

export function packNumbers(values: ArrayLike<number>, precision: Precision = 64): string {
  const { length } = values;
  const dictionary = dictionaryOf(values);
  const distinct = dictionary.entries.length;
  const textLength = packedLength(length, distinct, precision);
  if (textLength > MOST_TEXT_LENGTH) {
    const size = Math.ceil(textLength / 2 ** 20);
    const problem = `the model has a list of ${length.toLocaleString("en")} numbers that takes ${size} MiB, and a model file or a module may have up to ${MOST_TEXT_LENGTH / 2 ** 20} MiB. Train a smaller model.`;
    throw new MungeError("LIMIT_EXCEEDED", problem);
  }
  const usesPlaces = bitsFor(length, distinct, precision) < bitsFor(length, length, precision);
  const entries = usesPlaces ? dictionary.entries : values;

  const bits = new BitWriter(bitsFor(length, entries.length, precision));
  bits.write(length, 32);
  bits.write(entries.length, 32);
  const entry = new DataView(new ArrayBuffer(8));
  for (let i = 0; i < entries.length; i++) {
    if (precision === 32) entry.setFloat32(0, entries[i]);
    else entry.setFloat64(0, entries[i]);
    bits.write(entry.getUint32(0), 32);
    if (precision === 64) bits.write(entry.getUint32(4), 32);
  }
  const width = placeWidth(entries.length);
  if (usesPlaces) for (let i = 0; i < length; i++) bits.write(dictionary.places[i], width);
  return bits.finish();
}

/** How many numbers the text says that it holds. */
export function countOfPacked(text: string): number {
  return new BitReader(text).read(32);
}

/** The `length` finite numbers in the text, as an array of this type. Throws if it holds anything else. */
export function unpackNumbers<T extends Uint8Array | Int32Array | Float64Array>(
  text: string,
  Type: new (length: number) => T,
  length = countOfPacked(text),
  precision: Precision = 64,
): T {
  const bits = new BitReader(text);
  const items = bits.read(32);
  const size = bits.read(32);
  const fits = items === length && size <= items;
  if (!fits || text.length !== charactersFor(bitsFor(items, size, precision))) {
    throw new Error("a packed list has the wrong length");
  }

  const entries = new Type(size);
  const entry = new DataView(new ArrayBuffer(8));
  for (let i = 0; i < size; i++) {
    entry.setUint32(0, bits.read(32));
    if (precision === 64) entry.setUint32(4, bits.read(32));
    const value = precision === 32 ? entry.getFloat32(0) : entry.getFloat64(0);
    entries[i] = value;
    if (entries[i] !== value || !Number.isFinite(value)) {
      throw new Error(`a packed list cannot hold ${value}`);
    }
  }
  if (size === length) return entries;

  const values = new Type(length);
  const width = placeWidth(size);
  for (let i = 0; i < length; i++) {
    const place = bits.read(width);
    if (place >= size) throw new Error("a packed list refers to an entry that is not there");
    values[i] = entries[place];
  }
  return values;
}
