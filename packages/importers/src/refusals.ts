import { messageOf } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import * as v from "valibot";

/** The longest string that JavaScript holds is little longer. A model file has the same limit. */
export const MOST_BYTES = 500 * 2 ** 20;

/** The reason and the path of a failed check come from the file, and may be as long as it is. */
const MOST_QUOTED_LENGTH = 200;

export function damaged(problem: string, cause?: unknown): MungeError {
  return new MungeError("BAD_MODEL_FILE", `the file is damaged: ${problem}`, { cause });
}

/** Refuses a file as damaged unless `condition` holds. */
export function insist(condition: boolean, problem: string): asserts condition {
  if (!condition) throw damaged(`${problem}.`);
}

/** For a sound file that holds something which has no translation. */
export function unsupported(what: string, advice?: string): MungeError {
  const problem = `${what} cannot be imported.${advice ? ` ${advice}` : ""}`;
  return new MungeError("NOT_TRANSLATABLE", problem);
}

/** Checks the shape of a part of a file. */
export function shaped<Shape extends v.GenericSchema>(
  shape: Shape,
  value: unknown,
): v.InferOutput<Shape> {
  const { success, output, issues } = v.safeParse(shape, value, { abortEarly: true });
  if (success) return output;
  const path = v.getDotPath(issues[0])?.slice(0, MOST_QUOTED_LENGTH);
  throw damaged(`${path ? `at ${path}, ` : ""}${issues[0].message.slice(0, MOST_QUOTED_LENGTH)}.`);
}

/** Runs a translation. Where the plan's own builders refuse its numbers, the file is at fault. */
export function translating<T>(work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    const isOfBuilder =
      !(thrown instanceof MungeError) || (thrown.code === "BAD_ARGUMENT" && !thrown.option);
    throw isOfBuilder ? damaged(messageOf(thrown).slice(0, MOST_QUOTED_LENGTH), thrown) : thrown;
  }
}
