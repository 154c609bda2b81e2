import base from "../vitest.config.ts";

const TEN_MINUTES = 600_000;

export default {
  root: base.root,
  test: {
    include: ["tooling/install/*.test.ts"],
    testTimeout: TEN_MINUTES,
    hookTimeout: TEN_MINUTES,
  },
};
