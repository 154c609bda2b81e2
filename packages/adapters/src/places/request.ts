import { STATUS_CODES } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { checkOption, MungeError } from "@munge/plan";

/** How patient to be with a server. */
export interface NetworkOptions {
  /** How many milliseconds it may stay silent. Default: 60,000. */
  timeout?: number;
  /** How often to try again, where that is safe. Default: 3. */
  retries?: number;
}

const FIRST_WAIT = 200;
const LONGEST_WAIT = 30_000;
const MOST_BYTES = 2 ** 30;
const PASSING = [408, 429, 500, 502, 503, 504];
/** The request cannot have reached the server. */
const UNSENT = ["ECONNREFUSED", "EAI_AGAIN", "UND_ERR_CONNECT_TIMEOUT"];

export interface Call extends NetworkOptions {
  readonly name: string;
  readonly method: "GET" | "PUT" | "POST";
  readonly signal?: AbortSignal;
  /** Made anew for each attempt, since a signature has the time in it. */
  prepare(): Promise<[URL, RequestInit]>;
}

interface Failure {
  readonly problem: string;
  readonly again: boolean;
  readonly wait?: number;
}

/** Sends a request, and gives the body. No error holds a header, a query or the server's own words. */
export async function send(call: Call): Promise<Buffer> {
  const { name, method, signal, timeout = 60_000, retries = 3 } = call;
  checkOption("timeout", timeout, timeout > 0 && timeout < 2 ** 31, "a number of milliseconds");
  checkOption("retries", retries, Number.isInteger(retries) && retries >= 0, "a whole number");
  for (let tries = 1; ; tries++) {
    const outcome = await attempt(call, timeout);
    if (Buffer.isBuffer(outcome)) return outcome;
    if (outcome.again && tries <= retries) {
      const wait = outcome.wait || FIRST_WAIT * 2 ** (tries - 1) * (0.5 + Math.random());
      await sleep(Math.min(wait, LONGEST_WAIT), undefined, { signal }).catch(() => {});
    }
    if (signal?.aborted) throw new MungeError("ABORTED", `${method} ${name} was cancelled.`);
    if (!outcome.again || tries > retries) {
      throw new MungeError(
        "NETWORK_FAILED",
        `${method} ${name} failed${tries > 1 ? ` ${tries} times` : ""}: ${outcome.problem}.`,
      );
    }
  }
}

async function attempt(
  { method, signal, prepare }: Call,
  timeout: number,
): Promise<Buffer | Failure> {
  const isRepeatable = method !== "POST";
  const silence = new AbortController();
  const timer = setTimeout(() => silence.abort(), timeout);
  try {
    const [url, init] = await prepare();
    const response = await fetch(url, {
      ...init,
      method,
      signal: AbortSignal.any([silence.signal, ...(signal ? [signal] : [])]),
    });
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of response.body ?? []) {
      timer.refresh();
      size += chunks[chunks.push(chunk) - 1].length;
      if (size > MOST_BYTES) return { problem: "the answer is over 1 GiB", again: false };
    }
    const body = Buffer.concat(chunks);
    if (response.ok) return body;
    const { status, headers } = response;
    const code = /<Code>([A-Za-z]{1,40})<\/Code>/.exec(body.toString("utf8", 0, 2000))?.[1];
    const hint =
      status < 400
        ? ". A redirect is not followed with credentials or a body: give the final address"
        : "";
    const problem = `${status} ${code ?? STATUS_CODES[status] ?? ""}${hint}`;
    return {
      problem,
      again: isRepeatable && PASSING.includes(status),
      wait: 1000 * Number(headers.get("retry-after")),
    };
  } catch (thrown) {
    if (silence.signal.aborted)
      return { problem: `no answer within ${timeout} ms`, again: isRepeatable };
    const code = (thrown as { cause?: { code?: string } }).cause?.code;
    if (code === undefined)
      return { problem: "the request is not valid: check its address and headers", again: false };
    return { problem: code, again: isRepeatable || UNSENT.includes(code) };
  } finally {
    clearTimeout(timer);
  }
}

/** Refuses an address without showing it, since it may hold a password. */
export function toUrl(text: unknown, option: string): URL {
  if (typeof text === "string" && /^https?:\/\//i.test(text) && URL.canParse(text))
    return new URL(text);
  throw new MungeError(
    "BAD_ARGUMENT",
    `"${option}" must be an address that begins with http:// or https://.`,
  );
}
