import { checkOptionNames, Frame, Role } from "@munge/base/internal";
import { munge, mungepieces, type Pipeline, type Step } from "@munge/munge";
import { type Data, MungeError, type RoleOptions, type Schema } from "@munge/plan";
import { Histories } from "@munge/plan/internal";
import type { SaveOptions } from "@munge/tundra";
import { type Counterexample, findCounterexample, type LawTest, shrink } from "./counterexample.ts";
import { changeToInput, LAWS, type Trial, UNCHANGED } from "./laws.ts";
import { garbledColumn, isRefusal, probesFor } from "./probes.ts";
import { type Rows, sampleOf } from "./rows.ts";
import { planSubject } from "./subjects.ts";

/** The roles to train under, and any functions that are saved by name. */
export interface CheckOptions extends RoleOptions, SaveOptions {}

const MOST_ROWS = 300;
const MOST_SHOWN = 5;

/**
 * Trains a step on the data, and throws unless it keeps the laws: the input is unchanged; a row alone
 * equals that row in a batch; the order of rows and of columns is irrelevant at replay; no rows gives
 * the right columns; missing and unseen values are handled; replay changes no state; saving and loading
 * changes no answer. The error names the law, with a small input that breaks it. A step that reads
 * history is given the data as that.
 *
 * @example
 * ```ts
 * checkMungebit(scaler("x"), [{ x: 1 }, { x: 5 }, { x: null }]);
 * ```
 */
export function checkMungebit(step: Step, data: Data, options: CheckOptions = {}): void {
  checkOptionNames(options, [...Role.OPTIONS, "functions"]);
  const { functions, ...roles } = options;
  const train = (table: Data) =>
    mungepieces(munge(table, [step], { ...roles, parse: true, onWarning() {} }));
  const all = sampleOf(data, Number.POSITIVE_INFINITY).rows;
  if (all.length === 0)
    throw new MungeError("BAD_ARGUMENT", "there are no rows to check the step with.");
  const pipeline = trainChecked(train, all, Frame.schema(Frame.from(data)));

  const subject = planSubject(pipeline.plan, Histories.indexed(pipeline.plan, all));
  const trial = { pipeline, subject, functions, history: all };
  const { rows } = sampleOf(all, MOST_ROWS);
  enforceLaws(trial, rows);
  enforceLaws(trial, [rows[0], ...acceptedProbes(trial, rows)]);
}

/** Trains the step, and throws if training changes its input. */
function trainChecked(train: (table: Data) => Pipeline, rows: Rows, schema: Schema): Pipeline {
  let pipeline!: Pipeline;
  const description = changeToInput(rows, schema, (table) => {
    pipeline = train(table);
  });
  if (!description) return pipeline;
  const test: LawTest = (some) => changeToInput(some, schema, train);
  throw lawBroken(pipeline, UNCHANGED, shrink(test, { rows, description, threw: false }));
}

function enforceLaws(trial: Trial, rows: Rows): void {
  for (const [law, test] of Object.entries(LAWS))
    enforce(trial, law, rows, (some) => test(trial, some));
}

/** Tries missing and unseen values, and gives the rows with those that the step does not refuse. */
function acceptedProbes(trial: Trial, rows: Rows): Rows {
  const { subject, pipeline } = trial;
  const ordinary = subject.batch(rows.slice(0, 1));
  const accepted: Rows[number][] = [];
  for (const probe of probesFor(pipeline.schema, rows)) {
    enforce(trial, "missing and unseen values are handled", [probe], () => {
      try {
        const result = subject.batch([probe]);
        accepted.push(probe);
        return garbledColumn(result, ordinary);
      } catch (thrown) {
        if (isRefusal(thrown)) return undefined;
        throw thrown;
      }
    });
  }
  return accepted;
}

function enforce({ pipeline }: Trial, law: string, rows: Rows, test: LawTest): void {
  const example = findCounterexample(test, rows);
  if (example) throw lawBroken(pipeline, law, shrink(test, example));
}

function lawBroken(
  pipeline: Pipeline,
  law: string,
  { rows, description }: Counterexample,
): MungeError {
  const lines = rows.slice(0, MOST_SHOWN).map((row) => JSON.stringify(row));
  if (rows.length > MOST_SHOWN) lines.push(`and ${rows.length - MOST_SHOWN} more`);
  const sentence = description.endsWith(".") ? description : `${description}.`;
  const problem = `it breaks the law that ${law}: ${sentence} The input:\n  ${lines.join("\n  ")}`;
  return new MungeError("LAW_BROKEN", problem, { step: pipeline.pieces[0].name });
}
