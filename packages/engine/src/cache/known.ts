// What a step can use without its code being looked into.
import fs, { readdirSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import path, { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import * as classifiers from "@munge/classifiers";
import * as munge from "@munge/munge";
import * as mungebit from "@munge/mungebit";
import * as stdlib from "@munge/mungebits-stdlib";
import * as plan from "@munge/plan";
import * as arquero from "arquero";

const { appendFileSync, writeFileSync, mkdirSync } = fs;
const { basename, extname } = path;

const TRUSTED = {
  classifiers,
  trainers: Object.fromEntries(
    Object.entries(classifiers).map(([name, { train }]) => [name, train]),
  ),
  scoring: { predict: classifiers.lm.predict },
  munge,
  mungebit,
  stdlib,
  plan,
  arquero: Object.fromEntries(Object.entries(arquero).filter(([name]) => !name.startsWith("load"))),
  math: Object.fromEntries(
    Object.getOwnPropertyNames(Math).flatMap((name) =>
      name === "random" ? [] : [[name, Reflect.get(Math, name)]],
    ),
  ),
  // These write or compute. They bring in nothing from outside.
  node: {
    appendFileSync,
    writeFileSync,
    mkdirSync,
    join,
    dirname,
    basename,
    extname,
    Number,
    String,
    Boolean,
  },
};

/** The name of each such function or object. */
export const KNOWN = new Map<unknown, string>(
  Object.entries(TRUSTED).flatMap(([group, members]) =>
    Object.entries(members).map(([name, value]): [unknown, string] => [value, `${group}.${name}`]),
  ),
);

/** Objects of which a function is taken to use only the members that it names. */
export const NAMESPACES = new Set<unknown>([
  fs,
  path,
  process,
  classifiers,
  munge,
  mungebit,
  stdlib,
  plan,
  arquero,
]);

const PACKAGES = [
  "plan",
  "mungebit",
  "munge",
  "mungebits-stdlib",
  "classifiers",
  "tundra",
  "evaluate",
];

/** Changes whenever those, or the platform under them, might give another answer. */
export function platformStamp(): string {
  const require = createRequire(import.meta.url);
  const folders = new Set([dirname(fileURLToPath(import.meta.url))]);
  for (const name of ["arquero", ...PACKAGES.map((short) => `@munge/${short}`)]) {
    try {
      folders.add(dirname(require.resolve(name)));
    } catch {
      // It is bundled into this package, whose folder is there already.
    }
  }
  const files = [...folders].flatMap((folder) =>
    readdirSync(folder).map((file) => {
      const { size, ctimeMs } = statSync(join(folder, file));
      return [file, size, ctimeMs];
    }),
  );
  const { locale, timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  return JSON.stringify([process.version, process.arch, locale, timeZone, files]);
}
