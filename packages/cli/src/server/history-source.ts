import { messageOf, showSome } from "@munge/base/internal";
import type { History } from "@munge/plan";
import { Histories } from "@munge/plan/internal";
import type { Connection } from "@munge/sql";
import type { TundraContainer } from "@munge/tundra";
import { warn } from "../failure.ts";
import { type HistoryFlags, historyIn, takesHistory } from "../history.ts";

export interface SourceFlags extends HistoryFlags {
  readonly historyTable?: string;
}

/** Gives the history of the rows of one request. */
export type HistoryFor = (rows: readonly unknown[]) => Promise<History>;

/** A query that takes longer than this many milliseconds would hold up the requests behind it. */
const TIMEOUT = 10_000;

const POSTGRES = /^postgres(?:ql)?:\/\//;

/** Where a server's history is. It lasts from one version of the model to the next. */
export class HistorySource {
  private connection: Promise<Connection> | undefined;

  constructor(private readonly flags: SourceFlags) {
    const { history = "", historyTable } = flags;
    const isDatabase = POSTGRES.test(history) || /\.(?:duckdb|ddb|db)$/i.test(history);
    if (isDatabase && historyTable === undefined) {
      throw new Error("name the table of earlier rows with --history-table.");
    }
    if (historyTable !== undefined && history === "") {
      throw new Error("--history-table needs --history: a postgres:// address, or a DuckDB file.");
    }
  }

  /** The file to watch, if the history is one. */
  get file(): string | undefined {
    return this.flags.historyTable === undefined ? this.flags.history : undefined;
  }

  async open(model: TundraContainer): Promise<HistoryFor | undefined> {
    const { history = "", historyTable: name } = this.flags;
    if (!takesHistory(model, this.flags, "a file or a database")) return undefined;
    if (name === undefined) {
      const store = await historyIn(history, model, {});
      return async () => store;
    }
    const { historyTable } = await import("@munge/sql/internal");
    const table = await this.using((engine) => historyTable(engine, name, model));
    if (table.unindexed.length > 0) {
      warn(
        `the entity of ${showSome(table.unindexed)} is computed, so each request reads the rows of all entities. Store it in a column.`,
      );
    }
    const fetch = async (engine: Connection, rows: readonly unknown[]) => {
      const past = await table.fetch(engine, rows as Record<string, unknown>[]);
      return stores().add(past);
    };
    const stores = Histories.storesFor(model.pipeline.plan, { lateness: Number.POSITIVE_INFINITY });
    return (rows) =>
      this.using((engine) => fetch(engine, rows)).catch((cause) => {
        // It is no fault of the client's.
        throw new Error(`the history could not be read: ${messageOf(cause)}`, { cause });
      });
  }

  async close(): Promise<void> {
    const { connection } = this;
    this.connection = undefined;
    await connection?.then((engine) => engine.close()).catch(() => {});
  }

  private async using<T>(work: (engine: Connection) => Promise<T>): Promise<T> {
    const { history = "" } = this.flags;
    const { connectTo } = await import("@munge/sql/internal");
    if (!POSTGRES.test(history)) {
      // While a DuckDB file is open, no other process can add rows to it.
      const engine = await connectTo("duckdb", history, {
        readOnly: true,
        timeout: TIMEOUT,
        retries: 5,
      });
      return work(engine).finally(() => engine.close());
    }
    const attempt = async () => {
      this.connection ??= connectTo("postgres", history, { timeout: TIMEOUT, retries: 0 });
      return work(await this.connection);
    };
    const used = this.connection;
    return attempt().catch(async () => {
      // The database may have been restarted. Of requests that fail together, the first connects again.
      if (used === undefined || this.connection === used) await this.close();
      return attempt();
    });
  }
}
