import { quote } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import type { Dialect } from "../dialects/dialect.ts";
import { dialectOf } from "../dialects/dialects.ts";
import type { Engine } from "../engine.ts";
import { writeByRenaming } from "./renaming.ts";
import { createTable, dropTable, type Rows, scratchName, type WriteMode } from "./rows.ts";
import { inTransaction } from "./transaction.ts";
import { writeInTransaction } from "./transactional.ts";

/** Writes all of the rows to a table or a file, or leaves it as it was. The rows may be read from it. */
export async function writeRows(
  engine: Engine,
  name: string,
  mode: WriteMode,
  rows: Rows,
): Promise<void> {
  const dialect = dialectOf(engine.dialect);
  checkStorable(dialect, rows.columns);
  const fileOptions = dialect.fileOptions?.(name);
  if (fileOptions === undefined) {
    const write = dialect.hasTransactions ? writeInTransaction : writeByRenaming;
    return write(engine, name, mode, rows);
  }
  if (mode !== "replace") {
    const problem = `the file ${quote(name)} can only be replaced. Use the mode "replace", or a table.`;
    throw new MungeError("BAD_ARGUMENT", problem);
  }
  const scratch = dialect.identifier(scratchName());
  await inTransaction(engine, async () => {
    await createTable(engine, scratch, rows, "TEMPORARY TABLE");
    await engine.query(`COPY ${scratch} TO ${dialect.text(name)} (${fileOptions})`);
    await dropTable(engine, scratch);
  });
}

/** Refuses column names that one table cannot hold together. */
export function checkStorable(dialect: Dialect, columns: Iterable<string>): void {
  const seen = new Map<string, string>();
  for (const column of columns) {
    const key = dialect.foldsCase ? column.toLowerCase() : column;
    const other = seen.get(key);
    if (other !== undefined) {
      const problem = `${dialect.title} takes ${quote(other)} and ${quote(column)} for one column. Rename one of them.`;
      throw new MungeError("NAME_COLLISION", problem, { column });
    }
    seen.set(key, column);
  }
}
