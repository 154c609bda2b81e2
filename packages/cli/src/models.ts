import { MungeError } from "@munge/plan";
import type { TundraContainer } from "@munge/tundra";
import { openModel, readModelText } from "@munge/tundra/internal";
import { type ProjectFlags, projectFolder } from "./projects.ts";

export interface ModelFlags extends ProjectFlags {
  readonly trustCode?: boolean;
}

/** Loads a model file. The project is opened only if the file names some of its functions. */
export async function loadModel(file: string, flags: ModelFlags): Promise<TundraContainer> {
  const text = await readModelText(file);
  const { trustCode = false } = flags;
  const { functions, load } = openModel(text);
  if (!functions.some((entry) => "name" in entry)) return load({}, trustCode);
  const { openProject } = await import("@munge/engine");
  try {
    return await (await openProject(projectFolder(flags))).deserialize(text, { trustCode });
  } catch (thrown) {
    if (!(thrown instanceof MungeError) || thrown.code !== "MISSING_FUNCTION") throw thrown;
    throw new MungeError(thrown.code, `${thrown.message} Name its project with --project.`);
  }
}
