/** Unpacks an LZ4 frame, in which Feather files are saved by default. Its blocks may refer to earlier ones. */
export function unpackLz4Frame(packed: Uint8Array): Uint8Array {
  const view = new DataView(packed.buffer, packed.byteOffset, packed.byteLength);
  if (view.getUint32(0, true) !== 0x184d2204) throw new Error("it is not an LZ4 frame");
  const flags = packed[4];
  let at = 7 + (flags & 8 ? 8 : 0) + (flags & 1 ? 4 : 0);
  let out = new Uint8Array(4 * packed.length);
  let size = 0;
  const reserve = (more: number) => {
    if (size + more <= out.length) return;
    const larger = new Uint8Array(2 * (size + more));
    larger.set(out);
    out = larger;
  };
  const copyPlain = (length: number) => {
    reserve(length);
    out.set(packed.subarray(at, at + length), size);
    at += length;
    size += length;
  };
  /** A length of 15 goes on in the next bytes. */
  const lengthFrom = (nibble: number) => {
    let length = nibble;
    for (let more = nibble === 15 ? 255 : 0; more === 255; length += more)
      more = view.getUint8(at++);
    return length;
  };
  for (let head = view.getInt32(at, true); head !== 0; head = view.getInt32(at, true)) {
    at += 4;
    const end = at + (head & 0x7fffffff);
    if (head < 0) copyPlain(end - at);
    while (at < end) {
      const token = view.getUint8(at++);
      copyPlain(lengthFrom(token >> 4));
      if (at >= end) break;
      const back = view.getUint16(at, true);
      at += 2;
      const length = lengthFrom(token & 15) + 4;
      if (back === 0 || back > size) throw new Error("its LZ4 data is damaged");
      reserve(length);
      for (let i = 0; i < length; i++, size++) out[size] = out[size - back];
    }
    at += flags & 16 ? 4 : 0;
  }
  return out.slice(0, size);
}
