import {
  Column,
  type Frame,
  mergeOptions,
  Typed,
  type Untyped,
  warner,
} from "@munge/base/internal";
import { Pipeline, Procedure } from "@munge/munge/internal";
import type { Schema } from "@munge/plan";
import { columnNode, Rounds } from "@munge/plan/internal";
import {
  type Classifier,
  type ContainerFields,
  type DecisionArgs,
  type TrainArgs,
  type TundraContainer,
  tundraContainer,
} from "@munge/tundra";
import { Explanations, Profile, signatureOf } from "@munge/tundra/internal";
import type { Engine } from "../engine.ts";
import { Relation } from "../query/relation.ts";
import { learnOn } from "./answers.ts";
import { provenanceOf } from "./fold-sample.ts";
import { trainSteps } from "./munge-on.ts";
import { checkSample, sampleOf } from "./sample.ts";
import { Scans } from "./scans.ts";

/** What `trainOn` takes beside the arguments of training. */
export interface TrainOnOptions {
  /** How many munged rows a classifier gets, if it cannot learn from aggregates, and how many rows folds divide. Default: 100,000. */
  sample?: number;
  /** Takes the engine's approximate quantiles, which are cheaper. Default: false. */
  approximate?: boolean;
  /** Whether to keep the profile that drift is measured against, which takes four scans or more. Default: true. */
  profile?: boolean;
  /** The table of raw past rows, for steps such as `lag` and `rolling`. By default, the one that is trained on. */
  history?: string;
}

/** How a classifier learns from summaries, if it can. It gives nothing if it needs rows after all. */
type Learn<Output> = (
  schema: Schema,
  args: object,
) => Generator<unknown, Output | undefined, unknown>;

/**
 * Trains a model on a table that stays in its engine. The steps learn from all rows, and so do `lm` and
 * `logistic` up to 2,500 terms. Any other model, and any after `tfidf` or with `classWeight`, gets a sample of the
 * munged rows, drawn by its `seed`. A `threshold`, `calibrate` or `interval` is fitted on folds of a sample, in memory.
 *
 * @example
 * ```ts
 * import { connect } from "@munge/sql/duckdb";
 *
 * const engine = await connect();
 * await engine.query("CREATE TABLE points AS SELECT x, 2 * x AS y FROM range(10) AS r(x)");
 * const model = await trainOn(engine, "points", { ...lm, mungeProcedure: [scaler("x")] }, { target: "y" });
 * await engine.close();
 * model.predictRow({ x: 21 }); // → 42
 * ```
 */
export async function trainOn<Output = Untyped, Args extends object = Untyped>(
  engine: Engine,
  table: string,
  fields: ContainerFields<Output, Args>,
  options: NoInfer<Omit<Partial<Args> & Omit<TrainArgs & DecisionArgs, keyof Args>, "history">> &
    TrainOnOptions = {} as never,
): Promise<TundraContainer<Output, Args>> {
  const { sample = 100_000, approximate = false, profile = true, history, ...others } = options;
  const given = others as TrainArgs;
  const { defaultArgs, mungeProcedure: procedure, trainFunction: train } = tundraContainer(fields);
  const args: TrainArgs & DecisionArgs & { seed?: number } = mergeOptions(defaultArgs, given);
  const { seed = 1, signal } = args;
  checkSample(sample, seed);

  const trained = Procedure.trained(procedure);
  const pieces = trained?.pieces ?? Procedure.read(procedure);
  const { pipeline, scans } = await trainSteps(engine, table, pieces, {
    ...inherited(trained),
    ...args,
    approximate,
    history,
  });
  const { relation } = scans;
  // Terms are too many for summaries of each pair.
  const hasTerms = relation.schema.some(
    (field) => relation.resolve(columnNode(field)).kind === "term",
  );
  // The weights of classes are given to rows in memory.
  const isSummarized = !hasTerms && args.classWeight === undefined;
  const learn = isSummarized ? (train as { learn?: Learn<Output> } | undefined)?.learn : undefined;

  const needsRows = train && !learn;
  const frame = needsRows
    ? await trainingSample(engine, scans, sample, seed, args)
    : emptyFrame(relation.schema);
  // The engine answers the first training. Those of any folds come after it, and are in memory.
  let isFirstTraining = true;
  const trainOnce: typeof train = async (data, trainArgs) => {
    if (!learn || !isFirstTraining) return train?.(data, trainArgs) as Promise<Output>;
    isFirstTraining = false;
    const rounds = Rounds.from(learn(relation.schema, trainArgs));
    const output = await learnOn(rounds, scans, undefined, signal);
    if (output !== undefined) return output as Output;
    const rows = await trainingSample(engine, scans, sample, seed, args);
    return train?.(Pipeline.attach(rows, pipeline), trainArgs) as Promise<Output>;
  };
  const model = tundraContainer({ ...fields, mungeProcedure: pipeline });
  const circumstances = {
    train: trainOnce as Classifier["train"],
    ...provenanceOf(
      engine,
      relation,
      pipeline,
      { sample, seed, history, isReplayed: trained !== undefined },
      args,
    ),
  };
  await model.trainIn(circumstances, Pipeline.attach(frame, pipeline), given);
  await keepMeans(model as TundraContainer, scans, signal);
  if (profile) {
    const rawScans = new Scans(engine, new Relation(relation.source, relation.roles), approximate);
    await keepProfile(model as TundraContainer, rawScans, signal);
  }
  return model;
}

/** Up to `size` munged rows, with a warning if there are more. */
async function trainingSample(
  engine: Engine,
  scans: Scans,
  size: number,
  seed: number,
  args: TrainArgs,
): Promise<Frame> {
  const frame = await sampleOf(engine, scans.relation, size, seed);
  if (frame.rows < size) return frame;
  const rows = Number(await scans.total([], () => "count(*)"));
  if (rows > size) {
    const warn = warner(args);
    warn(
      `the classifier trains on a sample of ${size} of the ${rows} rows. Set "sample" to change that.`,
    );
  }
  return frame;
}

/** The settings of steps that are trained already. */
function inherited(trained: Pipeline | undefined): TrainArgs {
  if (!trained) return {};
  const { target, ...others } = trained.roles;
  const hasTarget = [...trained.schema, ...trained.plan.output].some(({ name }) => name === target);
  return { ...others, ...(hasTarget && { target }), absent: trained.plan.absent };
}

function emptyFrame(schema: Schema): Frame {
  const columns = schema.map(
    (field) => [field.name, Column.from([], Typed.of(field), field.name)] as const,
  );
  return { rows: 0, columns: new Map(columns) };
}

/** A model that learned from summaries had no rows to take the means of its terms from. */
async function keepMeans(model: TundraContainer, scans: Scans, signal?: AbortSignal) {
  const { trained } = model.state();
  const { expression } = signatureOf(model);
  if (!expression || trained.means) return;
  const { schema, roles } = scans.relation;
  const rounds = Rounds.from(Explanations.learnMeans(expression, schema, roles?.weights));
  trained.means = await learnOn(rounds, scans, undefined, signal);
}

/** Learns the profile of the model's inputs from scans of the raw table. */
async function keepProfile(
  model: TundraContainer,
  raw: Scans,
  signal?: AbortSignal,
): Promise<void> {
  const { schema } = raw.relation;
  const inputs = signatureOf(model).inputs.filter((input) =>
    schema.some(({ name, type }) => name === input.name && type === Typed.of(input).type),
  );
  model.state().trained.profile = await learnOn(
    Rounds.from(Profile.learn(model, inputs)),
    raw,
    undefined,
    signal,
  );
}
