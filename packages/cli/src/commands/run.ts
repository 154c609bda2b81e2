import { openProject } from "@munge/engine";
import { printable, reportFailure, warn } from "../failure.ts";
import { brief, inColumns } from "../layout.ts";
import { type ProjectFlags, projectFolder } from "../projects.ts";
import { Watcher } from "../watch.ts";

interface Flags extends ProjectFlags {
  readonly from?: string;
  readonly to?: string;
  readonly watch?: boolean;
  readonly fresh?: boolean;
  readonly cacheSize: number;
  readonly json?: boolean;
  readonly stack?: boolean;
}

export async function run(model: string, flags: Flags): Promise<undefined> {
  const folder = projectFolder(flags);
  if (!flags.watch) return runOnce(folder, model, flags);
  for (let { fresh } = flags; ; fresh = false) {
    const watcher = new Watcher(folder);
    await runOnce(folder, model, { ...flags, fresh }, watcher.add).catch((thrown) =>
      reportFailure(thrown, flags.stack === true),
    );
    console.error("Watching for changes. Press Ctrl+C to stop.\n");
    await watcher.changed();
  }
}

async function runOnce(
  folder: string,
  model: string,
  flags: Flags,
  onRead?: Watcher["add"],
): Promise<undefined> {
  const { from, to, fresh } = flags;
  const stages: object[] = [];
  const project = await openProject(folder, { onRead });
  const { name, validation, search } = await project.run(model, {
    from,
    to,
    fresh,
    cacheSize: flags.cacheSize * 2 ** 20,
    verbose: true,
    onWarning: warn,
    onProgress({ type, path, milliseconds, note }) {
      if (type === "end")
        stages.push({ path, milliseconds, cached: note?.startsWith("cached") === true });
    },
  });
  const { method, metrics, deviations } = validation ?? {};
  if (flags.json)
    console.log(JSON.stringify({ model: name, stages, metrics, deviations, best: search?.best }));
  else if (metrics) {
    const spread = (value = Number.NaN) =>
      Number.isNaN(value) ? "" : `± ${Number(value.toPrecision(2))}`;
    const rows = Object.entries(metrics).map(([metric, value]) => [
      metric,
      brief(value),
      spread(deviations?.[metric as keyof typeof metrics]),
    ]);
    console.log(
      printable(
        [
          `By ${method}${search ? `, with ${JSON.stringify(search.best)}` : ""}:`,
          ...inColumns(rows),
        ].join("\n  "),
      ),
    );
  }
  console.error(`Finished ${name}.`);
}
