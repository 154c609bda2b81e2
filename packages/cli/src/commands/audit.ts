import { audit as auditModel } from "@munge/audit";
import { counted } from "@munge/base/internal";
import { printable } from "../failure.ts";
import { type HistoryFlags, historyIn } from "../history.ts";
import { loadModel, type ModelFlags } from "../models.ts";
import { type ReadFlags, tablesFor, tablesWithPast } from "../reading.ts";

/** `munge audit`. It exits with 1 if it finds a difference. */
export async function audit(
  modelFile: string,
  dataFile: string,
  flags: ModelFlags & ReadFlags & HistoryFlags & { rows?: number; json?: boolean },
) {
  const model = await loadModel(modelFile, flags);
  const read = flags.history === undefined ? tablesWithPast : tablesFor;
  const data = read(model, dataFile, flags);
  const reloaded = await loadModel(modelFile, flags);
  const history =
    flags.history === undefined ? undefined : await historyIn(flags.history, model, flags);
  const report = await auditModel(model, data, { rows: flags.rows, reloaded, history });
  const verdict = `The answers are the same on ${counted(report.rows, "row")}: as a table, alone, shuffled and reloaded.`;
  const lines = report.ok ? [verdict] : report.findings.map(({ message }) => message);
  console.log(flags.json ? JSON.stringify(report) : printable(lines.join("\n")));
  return report.ok ? 0 : 1;
}
