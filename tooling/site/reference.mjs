import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Application, Converter, ReflectionKind } from "typedoc";
import { PAGES, publicSubpaths, SITE, subpaths } from "./layout.mjs";

/** Writes a page for each public subpath, from its types and doc comments. */
export async function writeReference() {
  const app = await Application.bootstrapWithPlugins({
    options: join(SITE, "typedoc.json"),
    entryPoints: publicSubpaths.map(({ source }) => source),
    out: join(PAGES, "reference"),
    // One program over the source, so that a type links to the package that defines it.
    compilerOptions: {
      paths: Object.fromEntries(subpaths.map(({ name, source }) => [`@munge/${name}`, [source]])),
    },
  });
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const module of project.getChildrenByKind(ReflectionKind.Module)) {
      module.name = module.name.replace("/src", "");
    }
  });
  const project = await app.convert();
  if (project) app.validate(project);
  if (project) await app.generateOutputs(project);
  if (!project || app.logger.hasErrors() || app.logger.hasWarnings()) {
    throw new Error("The reference has the faults above.");
  }
  for (const { name } of publicSubpaths) {
    const file = join(PAGES, "reference", `${name}.md`);
    writeFileSync(file, readFileSync(file, "utf8").replace(/^# .*/, `# @munge/${name}`));
  }
}
