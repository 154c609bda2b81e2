// A project's files get Munge from the copy that runs them. So a folder needs nothing installed, and its
// steps are never of another version than the engine.

/** The public entries of the other packages. */
const PACKAGES = {
  "@munge/adapters": () => import("@munge/adapters"),
  "@munge/audit": () => import("@munge/audit"),
  "@munge/base": () => import("@munge/base"),
  "@munge/classifiers": () => import("@munge/classifiers"),
  "@munge/director": () => import("@munge/director"),
  "@munge/evaluate": () => import("@munge/evaluate"),
  "@munge/importers": () => import("@munge/importers"),
  "@munge/munge": () => import("@munge/munge"),
  "@munge/mungebit": () => import("@munge/mungebit"),
  "@munge/mungebits-stdlib": () => import("@munge/mungebits-stdlib"),
  "@munge/plan": () => import("@munge/plan"),
  "@munge/sql": () => import("@munge/sql"),
  "@munge/sql/duckdb": () => import("@munge/sql/duckdb"),
  "@munge/sql/postgres": () => import("@munge/sql/postgres"),
  "@munge/sql/spark": () => import("@munge/sql/spark"),
  "@munge/stagerunner": () => import("@munge/stagerunner"),
  "@munge/tundra": () => import("@munge/tundra"),
  "@munge/tundra/fs": () => import("@munge/tundra/fs"),
};

type Specifier = keyof typeof PACKAGES | "@munge/engine";
type Load = () => Promise<object>;

const SPECIFIERS = [...Object.keys(PACKAGES), "@munge/engine"].sort() as Specifier[];

/** Each name that a project may import, with the entry that it stands for. */
export const IMPORT_NAMES: readonly (readonly [name: string, specifier: Specifier])[] = [
  ...SPECIFIERS.flatMap((specifier) => {
    // An install from git is the one package `munge`, with a subpath for each entry.
    const subpath = specifier.replace("@munge/", "munge/");
    return [
      [specifier, specifier],
      [subpath, specifier],
    ] as const;
  }),
  ["munge", "@munge/munge"],
];

/** What loads each of those names, and arquero. `engine` has the values that this package exports. */
export function libraryModules(engine: object): Record<string, Load> {
  const loaders: Record<Specifier, Load> = { ...PACKAGES, "@munge/engine": async () => engine };
  const ours = IMPORT_NAMES.map(([name, specifier]) => [name, loaders[specifier]]);
  return { ...Object.fromEntries(ours), arquero: () => import("arquero") };
}
