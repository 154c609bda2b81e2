// Transformers, each of which becomes a step, and those that hold others.
import { multiply } from "@munge/plan";
import * as v from "valibot";
import { type Feature, listed, numberOf, type StepResult } from "../step-list.ts";
import { oneHot, recode } from "./encoders.ts";
import { impute } from "./imputer.ts";
import { bins, normalize, polynomial, project } from "./mixing.ts";
import { columnwise } from "./numeric.ts";
import { INDEX, itemAt, PART, type Part } from "./shapes.ts";
import { terms } from "./terms.ts";
import { stepName, type Translator, translatePart, translator, type Walk } from "./walk.ts";

type Features = readonly Feature[];

/** The features that a transformer gives. It takes over the caller's hold on those that it is given. */
export function transform(part: Part, features: Features, walk: Walk): Features {
  return translatePart(TRANSFORMERS, part, features, walk);
}

export function transformInTurn(parts: readonly Part[], features: Features, walk: Walk): Features {
  return parts.reduce((current, part) => transform(part, current, walk), features);
}

function asStep(translate: Translator<StepResult>): Translator<Features> {
  return (part, features, walk) =>
    walk.translation.steps.add(
      stepName(part),
      part.type,
      features,
      translate(part, features, walk),
    );
}

function keeping(kept: Features, features: Features): StepResult {
  const stays = new Set(kept);
  const dropped = features.filter((each) => !stays.has(each)).map(({ column }) => column.name);
  return { outputs: kept, lines: [`drops ${listed(dropped, "column")}`] };
}

const select = translator(v.object({ columns: v.array(INDEX) }), ({ columns }, features) =>
  keeping(
    columns.map((index) => itemAt(features, index)),
    features,
  ),
);

const BRANCHES = v.object({
  branches: v.array(
    v.object({
      columns: v.nullable(v.array(INDEX)),
      transformer: PART,
      weight: v.nullable(v.number()),
    }),
  ),
});

/** Each branch gets some of the columns, and their results stand side by side. */
const branches = translator(BRANCHES, (part, features, walk): Features => {
  const { steps } = walk.translation;
  const chosen = part.branches.map(
    ({ columns }) => columns?.map((index) => itemAt(features, index)) ?? features,
  );
  // This holds each column once for each branch that reads it.
  steps.add(stepName(part), part.type, features, keeping(chosen.flat(), features));
  return part.branches.flatMap(({ transformer, weight }, i) => {
    const results = transform(transformer, chosen[i], walk);
    if (weight === null) return results;
    const outputs = results.map((feature) => ({
      name: feature.column.name,
      value: multiply(numberOf(feature), weight),
      isRounded: feature.isRounded,
    }));
    const name = `${stepName({ ...part, place: transformer.place || part.place })}__weight`;
    return steps.add(name, part.type, results, { outputs, lines: [`multiplies by ${weight}`] });
  });
});

const TRANSFORMERS: Readonly<Record<string, Translator<Features>>> = {
  sequence: translator(v.object({ steps: v.array(PART) }), ({ steps }, features, walk) =>
    transformInTurn(steps, features, walk),
  ),
  branches,
  select: asStep(select),
  impute: asStep(impute),
  scale: asStep(columnwise),
  function: asStep(columnwise),
  power: asStep(columnwise),
  normalize: asStep(normalize),
  bins: asStep(bins),
  polynomial: asStep(polynomial),
  project: asStep(project),
  oneHot: asStep(oneHot),
  recode: asStep(recode),
  terms: asStep(terms),
};
