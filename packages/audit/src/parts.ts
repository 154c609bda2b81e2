import { mungepieces, type PipelineSource } from "@munge/munge";
import type { History } from "@munge/plan";
import { Histories, Plan } from "@munge/plan/internal";
import type { TundraContainer } from "@munge/tundra";
import { isContainer, signatureOf } from "@munge/tundra/internal";
import { classifierSubject, modelSubject, planSubject, type Subject } from "./subjects.ts";

/** A trained model, or trained steps alone. */
export type Audited = TundraContainer | PipelineSource;

/** Takes the same part, such as the third step, from a model or from its reloaded copy. */
export type Part = (source: Audited) => Subject;

/** What there is to compare in a model. */
export interface Parts {
  /** The parts whose results users see: the scores, and the munged rows. */
  readonly wholes: readonly Part[];
  /** The names of the steps, if they can be run apart. */
  readonly steps: readonly (string | undefined)[];
  /** The classifier, which takes munged rows, if it can be run apart. */
  readonly classifier?: Part;
  /** The steps from index `start`, up to but not including `end`. */
  between(start: number, end: number): Part;
}

export function partsOf(source: Audited, past: History): Parts {
  // The model and its reloaded copy each index the history once, by their own steps.
  const stores = new Map<Audited, History | undefined>();
  const historyOf = (model: Audited) => {
    if (!stores.has(model)) stores.set(model, Histories.indexed(mungepieces(model).plan, past));
    return stores.get(model);
  };
  // What some steps make may never be read, so by default their inputs may be absent.
  const between =
    (start: number, end: number, absent: Plan["absent"] = "missing"): Part =>
    (model) => {
      const { plan } = mungepieces(model);
      const indices = [...plan.steps.keys()].slice(start, end);
      return planSubject({ ...Plan.select(plan, indices), absent }, historyOf(model));
    };

  const { steps, absent } = mungepieces(source).plan;
  const names = steps.map(({ name }) => name);
  if (!isContainer(source) || !signatureOf(source).scores) {
    return { wholes: [between(0, steps.length, absent)], steps: names, between };
  }
  const scores: Part = (model) => modelSubject(model as TundraContainer, historyOf(model));
  // After such a hook, the steps may not be able to read the raw rows by themselves.
  if (source.state().hooks.named("predictPreMunge").length > 0) {
    return { wholes: [scores], steps: [], between };
  }
  return {
    wholes: [scores, between(0, steps.length)],
    steps: names,
    classifier: (model) => classifierSubject(model as TundraContainer),
    between,
  };
}
