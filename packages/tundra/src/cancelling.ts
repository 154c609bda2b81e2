import { MungeError } from "@munge/plan";
import type { TrainArgs } from "./classifier.ts";

/** A classifier of the user's own may not watch the signal, and steps cannot. */
export function checkNotCancelled({ signal }: TrainArgs): void {
  if (!signal?.aborted) return;
  throw new MungeError("ABORTED", "training was cancelled.", { cause: signal.reason });
}
