import { createHash, timingSafeEqual } from "node:crypto";
import type { HttpBindings } from "@hono/node-server";
import { Batch } from "@munge/adapters/internal";
import { counted, messageOf, show } from "@munge/base/internal";
import { type History, MungeError } from "@munge/plan";
import { type Context, Hono, type MiddlewareHandler } from "hono";
import { reportFailure } from "../failure.ts";
import type { ScoreFlags } from "../score-table.ts";
import { readBody } from "./body.ts";
import { FORM, FORM_POLICY } from "./form.ts";
import type { Served } from "./served.ts";

export interface AppOptions {
  /** The model of the moment. A request keeps the one that it began with. */
  current(): Served;
  /** Whether the file on disk is one that could not be loaded. */
  isStale(): boolean;
  readonly token: string | undefined;
  readonly mostBytes: number;
}

/** Faults of the model, and not of the row. They are for the log, and not for the client. */
const MODEL_FAULTS = ["BAD_RESULT", "READ_ONLY"];

/** Drops a byte order mark, and refuses another encoding, whose accents would make unseen levels. */
const UTF8 = new TextDecoder("utf-8", { fatal: true });

type Env = { Bindings: HttpBindings };

function refuse(
  context: Context,
  status: 400 | 401 | 404 | 405 | 413 | 500,
  code: string,
  message: string,
  details = {},
) {
  return context.json({ error: { code, message, ...details } }, status);
}

/** The routes of `munge serve`. */
export function buildApp({ current, isStale, token, mostBytes }: AppOptions) {
  const app = new Hono<Env>();
  app.get("/health", (context) =>
    context.json({ status: "ok", model: current().checksum, stale: isStale() }),
  );
  app.get("/", (context) => context.html(FORM, 200, { "content-security-policy": FORM_POLICY }));
  // The two routes above stay open. A token guards all that follow.
  if (token) app.use(requireToken(token));
  app.get("/openapi.json", (context) => context.json(current().openApi));

  app.post("/predict", async (context) => {
    const bytes = await readBody(context.env.incoming, mostBytes);
    if (bytes === undefined)
      return refuse(context, 413, "LIMIT_EXCEEDED", `the body may have up to ${mostBytes} bytes.`);
    let body: unknown;
    try {
      // As in a file, an integer past 2^53 keeps its digits, as text.
      body = Batch.parseJson(UTF8.decode(bytes));
    } catch (thrown) {
      return refuse(context, 400, "BAD_ARGUMENT", `the body is not JSON: ${messageOf(thrown)}.`);
    }
    const served = current();
    const rows = Array.isArray(body) ? body : [body];
    const refusal = refuseReasons(context, served, rows.length);
    if (refusal) return refusal;
    if (!served.historyFor) return answerRows(context, served, body);
    const history = await served.historyFor(rows);
    return answerRows(context, served, body, history);
  });

  app.notFound((context) => {
    if (context.req.path !== "/predict")
      return refuse(
        context,
        404,
        "NOT_FOUND",
        "the routes are POST /predict, GET /health, GET /openapi.json and GET /.",
      );
    context.header("allow", "POST");
    return refuse(context, 405, "NOT_ALLOWED", "send rows with POST.");
  });
  app.onError((thrown, context) => {
    reportFailure(thrown, false);
    return refuse(context, 500, "FAILED", "the model failed. The server's log says why.");
  });
  return app;
}

function requireToken(token: string): MiddlewareHandler<Env> {
  // Hashes are all of one length, which a comparison in constant time needs.
  const hashOf = (text: string) => createHash("sha256").update(text).digest();
  const expected = hashOf(token);
  return async (context, next) => {
    const header = context.env.incoming.headers.authorization ?? "";
    const given = /^Bearer +(.*)$/i.exec(header)?.[1] ?? "";
    if (timingSafeEqual(hashOf(given), expected)) return next();
    context.header("www-authenticate", "Bearer");
    return refuse(context, 401, "UNAUTHORIZED", "the bearer token is lacking or wrong.");
  };
}

/** The answer to a request for reasons that cannot be met, if this is one. */
function refuseReasons(context: Context, { reasons }: Served, rows: number): Response | undefined {
  const count = context.req.query("reasons");
  if (count === undefined) return undefined;
  if (!/^[1-9]\d*$/.test(count)) {
    const problem = `"reasons" must be a whole number from 1, such as 3, not ${show(count)}.`;
    return refuse(context, 400, "BAD_ARGUMENT", problem);
  }
  if ("refusal" in reasons) return refuse(context, 400, "NOT_EXPLAINABLE", reasons.refusal);
  if (rows <= reasons.mostRows) return undefined;
  const problem = `with this model, a request for reasons may have up to ${counted(reasons.mostRows, "row")}. Send fewer at a time, or use munge predict.`;
  return refuse(context, 413, "LIMIT_EXCEEDED", problem);
}

/** Answers one row with a result, and a list of rows with a list. One bad row refuses the whole request. */
function answerRows(
  context: Context,
  { answer, reasons }: Served,
  body: unknown,
  history?: History,
): Response {
  const type = context.req.query("type") as ScoreFlags["type"];
  const rows = Array.isArray(body) ? body : [body];
  const results: object[] = [];
  try {
    for (const row of rows) results.push(answer(row, type, history));
  } catch (thrown) {
    if (!(thrown instanceof MungeError) || MODEL_FAULTS.includes(thrown.code)) throw thrown;
    const row = results.length + 1;
    const message = MungeError.messageFor(thrown, { row, takesOptions: false });
    return refuse(context, 400, thrown.code, message, { field: thrown.column, row });
  }
  const count = context.req.query("reasons");
  if (count !== undefined && "of" in reasons && rows.length > 0) {
    // The rows are explained together, since much of the work on a tree is the same for all.
    const lists = reasons.of(rows, Number(count), history);
    for (const [i, result] of results.entries()) Object.assign(result, { reasons: lists[i] });
  }
  return context.json(Array.isArray(body) ? results : results[0]);
}
