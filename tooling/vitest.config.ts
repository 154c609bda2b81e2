import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { runtimeForVite } from "./runtime/plugins.ts";

const root = fileURLToPath(new URL("..", import.meta.url));

export default defineConfig({
  root,
  plugins: [runtimeForVite],
  resolve: {
    // Tests run on the source. Those that start a process get the built packages.
    alias: [
      { find: "#testing", replacement: `${root}tooling/testing/index.ts` },
      { find: /^@munge\/([\w-]+)$/, replacement: `${root}packages/$1/src/index.ts` },
      { find: /^@munge\/([\w-]+)\/(\w+)$/, replacement: `${root}packages/$1/src/$2.ts` },
    ],
  },
  test: {
    include: ["packages/*/src/**/*.test.ts", "tooling/tests/**/*.test.ts"],
    setupFiles: ["tooling/testing/matchers.ts", "tooling/testing/offline.ts"],
    isolate: false,
    // The default leaves a core free, which on two cores doubles the time.
    maxWorkers: "100%",
    restoreMocks: true,
    unstubEnvs: true,
    testTimeout: 120_000,
  },
});
