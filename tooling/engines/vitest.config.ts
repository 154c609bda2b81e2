import { defineConfig } from "vitest/config";
import base from "../vitest.config.ts";

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ["tooling/engines/**/*.test.ts"],
    testTimeout: 300_000,
    // The first run downloads Spark.
    hookTimeout: 1_200_000,
  },
});
