import { expect } from "vitest";
import { difference } from "./near.ts";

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
    const found = difference(actual, expected, tolerance);
    return { pass: !found, message: () => found ?? "the values are near" };
  },
});
