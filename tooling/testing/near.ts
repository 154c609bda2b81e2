/** Where two values differ, if they do. Numbers have a tolerance: absolute below 1, relative above. */
export function difference(actual, expected, tolerance, path = "value") {
  if (typeof expected === "number" && typeof actual === "number") {
    const near = Math.abs(actual - expected) <= tolerance * Math.max(1, Math.abs(expected));
    if ((near && Number.isFinite(expected)) || Object.is(actual, expected)) return undefined;
  } else if (expected instanceof Date) {
    if (actual instanceof Date && +actual === +expected) return undefined;
  } else if (expected && actual && typeof expected === "object" && typeof actual === "object") {
    const [got, wanted] = [actual, expected].map((value) => Object.keys(value).sort().join());
    if (got !== wanted) return `${path} has keys ${got.slice(0, 400)}, not ${wanted.slice(0, 400)}`;
    return Object.keys(expected)
      .map((key) => difference(actual[key], expected[key], tolerance, `${path}.${key}`))
      .find(Boolean);
  } else if (actual === expected) {
    return undefined;
  }
  return `${path} is ${actual}, not ${expected}`;
}
