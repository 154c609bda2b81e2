// History goes through the steps as they replay, and training rows through the steps as they train. Where
// the two differ, a training row would not find its own place in its history.
import { quote, Sealed } from "@munge/base/internal";
import { columnsRead, foldNodes, neededOperands, withOperands } from "../expression/graph.ts";
import type { Node } from "../expression/nodes.ts";
import type { Action, TrainedStep } from "../steps/step.ts";
import { signatureOf } from "./signatures.ts";

/** A column that a step treats in one way in training, and in another at replay. */
interface Disparity {
  readonly step: string;
  readonly column: string;
  readonly isOnlyInTraining: boolean;
}

/** Why the history of a value, by a time and an entity, cannot be taken after these steps, if it cannot. */
export function disparityProblem(
  [value, ...keys]: readonly Node[],
  before: readonly TrainedStep[],
): string | undefined {
  const lacking = disparitiesOf([value, ...keys], before).find((one) => one.isOnlyInTraining);
  if (lacking) {
    return `it needs column ${quote(lacking.column)} of the history, but ${quote(lacking.step)} makes that only in training, and history goes through the steps as new rows do. Let that step run at replay too.`;
  }
  const [unlike] = disparitiesOf(keys, before);
  if (!unlike) return undefined;
  return `its "by" or "time" comes from column ${quote(unlike.column)}, which ${quote(unlike.step)} computes in one way in training and in another at replay, so a training row would not match its history. Put this step before that one.`;
}

/** Follows the columns that some expressions read back through the steps, the latest first. */
function disparitiesOf(roots: readonly Node[], before: readonly TrainedStep[]): Disparity[] {
  const found: Disparity[] = [];
  let columns = columnsRead(roots, neededOperands);
  for (const {
    name: step = "",
    schema,
    action,
    applied = action,
    altered,
  } of before.toReversed()) {
    const given = new Set(schema.map(({ name }) => name));
    const read = columns.flatMap((column) => {
      const replayed = originOf(column, action);
      if (altered?.includes(column) || !isAlike(replayed, originOf(column, applied))) {
        found.push({ step, column, isOnlyInTraining: replayed === column && !given.has(column) });
      }
      return typeof replayed === "string" ? replayed : columnsRead([replayed], neededOperands);
    });
    columns = [...new Set(read)].filter((column) => given.has(column));
  }
  return found;
}

/** The expression that a step gives a column, or else the name that the column had before it. */
function originOf(column: string, action: Action): Node | string {
  if (action.kind === "table") return column;
  const assigned = action.set.find(({ name }) => name === column);
  return assigned?.value ?? action.rename.find(({ to }) => to === column)?.from ?? column;
}

function isAlike(a: Node | string, b: Node | string): boolean {
  if (a === b) return true;
  if (typeof a === "string" || typeof b === "string") return false;
  // Training relaxes checks for rows of weight 0, and keeps no record of a function's arguments or input.
  const bare = foldNodes<Node>([a, b], (node, args) => {
    if (node.kind === "check") return args[0];
    if (node.kind !== "call") return withOperands(node, args);
    return { ...node, args, fn: { ...node.fn, args: [], input: Sealed.of({}) } };
  });
  return signatureOf(bare(a)) === signatureOf(bare(b));
}
