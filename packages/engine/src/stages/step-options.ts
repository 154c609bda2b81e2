import { Role } from "@munge/base/internal";
import type { MungeOptions } from "@munge/munge";
import type { ModelContext } from "../context.ts";

/** The steps must know the roles, which are among the arguments of the model stage. */
export function stepOptionsOf({
  definition: { model },
  warn,
}: ModelContext): Omit<MungeOptions, "history"> {
  const args = Array.isArray(model) ? model[1] : undefined;
  const shared = [...Role.OPTIONS, "absent"].map((name) => [name, args?.[name]]);
  return { ...Object.fromEntries(shared), onWarning: warn };
}
