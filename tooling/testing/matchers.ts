import { expect } from "vitest";

function judgeFailure(thrown, code, words) {
  const ours = /^(?:Munge|Stagerunner|Director)Error$/.test(thrown?.name);
  const lacking = words.filter((word) =>
    word instanceof RegExp ? !word.test(thrown?.message) : !thrown?.message.includes(word),
  );
  return {
    pass: ours && thrown.code === code && lacking.length === 0,
    message: () =>
      `expected ${code} saying ${words.join(" and ")}, got ${thrown ? `${thrown.code}: ${thrown.stack}` : "no error"}`,
  };
}

function difference(actual, expected, tolerance, path) {
  if (typeof expected === "number" && typeof actual === "number") {
    const near = Math.abs(actual - expected) <= tolerance * Math.max(1, Math.abs(expected));
    if (near || Object.is(actual, expected)) return undefined;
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

expect.extend({
  /** A function throws, or a promise rejects with, one of our errors with this code and these words. */
  toFailWith(subject, code, ...words) {
    if (subject instanceof Promise) {
      return subject.then(
        () => judgeFailure(undefined, code, words),
        (thrown) => judgeFailure(thrown, code, words),
      );
    }
    try {
      subject();
    } catch (thrown) {
      return judgeFailure(thrown, code, words);
    }
    return judgeFailure(undefined, code, words);
  },

  /** Deep equality, with numbers to a tolerance: absolute below 1, and relative above. */
  toBeNear(actual, expected, tolerance = 1e-9) {
    const found = difference(actual, expected, tolerance, "value");
    return { pass: !found, message: () => found ?? "the values are near" };
  },
});
