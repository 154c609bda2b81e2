import { quote, Role, showSome, warner } from "@munge/base/internal";
import { Piece } from "@munge/mungebit/internal";
import { Histories } from "@munge/plan/internal";
import { checkLeaks, targetSourcesInFeatures } from "./leaks.ts";
import type { MungeOptions } from "./options.ts";
import type { Pipeline } from "./pipeline.ts";

/**
 * Finds now, in training, whatever would stop every replay. A role's column may be among the `others`
 * that pass through the steps.
 */
export function checkPipeline(
  pipeline: Pipeline,
  options: MungeOptions,
  others: Iterable<string> = [],
): void {
  const { steps, output, roles } = pipeline.plan;
  const names = new Set(others);
  for (const schema of [output, ...steps.map((step) => step.schema)]) {
    for (const { name } of schema) names.add(name);
  }
  Role.checkExist(options, names);
  // A step may read the target of earlier rows, which is in its source and not among its operands.
  checkLeaks(Histories.withSources(steps), output, roles);
  // Linking finds steps that do not fit together.
  pipeline.program();
}

/** Refuses training features that read the target, and warns of those that it was made from. */
export function checkFeatures({ pieces, plan, roles }: Pipeline, options: MungeOptions): void {
  // A step that runs only in training is not in the plan, but its columns would reach the classifier.
  const applied = plan.steps.map((step, i) => ({ ...step, action: Piece.applied(pieces[i]) }));
  checkLeaks(applied, plan.output, roles);
  const sources = targetSourcesInFeatures(applied, plan.output, roles);
  if (sources.length === 0) return;
  warner(options)(
    `The target ${quote(roles.target)} is made from ${showSome(sources)}, which the features still hold, so the model can read off its answer. Drop that, or list it in carry.`,
  );
}
