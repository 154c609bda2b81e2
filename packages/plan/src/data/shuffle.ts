/** The numbers 0 to `count − 1`, in an order that the seed alone decides. */
export function shuffled(count: number, seed: number): Uint32Array {
  const order = Uint32Array.from({ length: count }, (_, i) => i);
  // A Weyl sequence through MurmurHash3's finalising mix, so that near seeds are unrelated.
  let state = mix(seed);
  for (let i = count - 1; i > 0; i--) {
    state = (state + 0x9e3779b9) | 0;
    const other = Math.floor((mix(state) / 2 ** 32) * (i + 1));
    [order[i], order[other]] = [order[other], order[i]];
  }
  return order;
}

function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}
