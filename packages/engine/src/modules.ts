import { createRequire } from "node:module";
import { dirname, join, relative, sep } from "node:path";

/**
 * A project's files get these from the running copy of Munge. So a folder needs nothing installed,
 * and its steps are never of another version than the engine that runs them.
 */
export const MODULES = {
  "@munge/adapters": () => import("@munge/adapters"),
  "@munge/adapters/internal": () => import("@munge/adapters/internal"),
  "@munge/audit": () => import("@munge/audit"),
  "@munge/classifiers": () => import("@munge/classifiers"),
  "@munge/engine": () => import("./index.ts"),
  "@munge/engine/internal": () => import("./internal.ts"),
  "@munge/evaluate": () => import("@munge/evaluate"),
  "@munge/munge": () => import("@munge/munge"),
  "@munge/mungebit": () => import("@munge/mungebit"),
  "@munge/mungebits-stdlib": () => import("@munge/mungebits-stdlib"),
  "@munge/plan": () => import("@munge/plan"),
  "@munge/stagerunner": () => import("@munge/stagerunner"),
  "@munge/tundra": () => import("@munge/tundra"),
  "@munge/tundra/fs": () => import("@munge/tundra/fs"),
  arquero: () => import("arquero"),
};

/** For a tsconfig.json in `folder`: where the types of those packages are. */
export function typePaths(folder: string): Record<string, string[]> {
  const require = createRequire(import.meta.url);
  const names = Object.keys(MODULES).filter((name) => !name.endsWith("/internal"));
  const paths = names.map((name) => {
    const entry = require.resolve(name);
    const types = name === "arquero" ? join(dirname(entry), "..") : entry.replace(/\.js$/, ".d.ts");
    return [name, [`./${relative(folder, types).replaceAll(sep, "/")}`.replace("./../", "../")]];
  });
  return Object.fromEntries(paths);
}
