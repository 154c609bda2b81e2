import type { Recipe } from "../../explain/recipe.ts";
import type { Node } from "../../expression/nodes.ts";
import { packNumbers } from "../../packing/numbers.ts";
import type { ModuleEmitter } from "./emitter.ts";
import { forestCode } from "./parameters.ts";

/** The source of a recipe. A forest that the module scores with is not written again. */
export function recipeCode(
  { margins, ...rest }: Recipe,
  scored: readonly Node[],
  emit: ModuleEmitter,
): string {
  const nodes = new Map(
    scored.flatMap((node) => (node.kind === "trees" ? [[node.forest, node]] : [])),
  );
  const marginCodes = margins.map(({ forests, ...sums }) => {
    const codes = forests.map(({ forest, covers, ...others }) => {
      const node = nodes.get(forest);
      const own = node ? `${emit.reference(node)}.forest` : forestCode(forest, emit);
      const unpacked = `${emit.runtime("unpackNumbers")}(${emit.packed(packNumbers(covers))}, Float64Array)`;
      return `{ ...${JSON.stringify(others)}, forest: ${own}, covers: ${unpacked} }`;
    });
    return `{ ...${JSON.stringify(sums)}, forests: [${codes.join(", ")}] }`;
  });
  return `{ ...${JSON.stringify(rest)}, margins: [${marginCodes.join(", ")}] }`;
}
