import { isTable } from "@munge/base/internal";
import type { Context, Mungepiece } from "@munge/mungebit";
import { Piece } from "@munge/mungebit/internal";
import { Histories, type Plan, Program } from "@munge/plan/internal";
import { stagerunner } from "@munge/stagerunner";
import { trainInMemory } from "./in-memory.ts";
import type { MungeOptions } from "./options.ts";
import { Pipeline, stepOf } from "./pipeline.ts";

type Settings = Pick<Plan, "roles" | "absent">;

/** A runner with a stage for each piece. Given the `settings` of a pipeline, it replays them. */
export function runnerFor(
  data: unknown,
  pieces: readonly Mungepiece[],
  options: MungeOptions,
  settings?: Settings,
) {
  const isContext = typeof data === "object" && data !== null && !isTable(data) && "data" in data;
  const stages = new Map<string, (context: Context) => void>();
  const sourced = settings && Histories.withSources(pieces.map(stepOf));
  const raw = isContext ? (data as Context).data : (data as Context["data"]);
  const { history = Pipeline.find(raw)?.pieces.length ? undefined : raw } = options;
  pieces.forEach((piece, i) => {
    const name = piece.name ?? "step";
    stages.set(stages.has(name) ? `${name} (${i + 1})` : name, (context) => {
      const earlier = Pipeline.find(context.data);
      if (sourced) {
        const { output } = Piece.training(piece);
        const own = new Pipeline([piece], { ...settings, steps: [stepOf(piece)], output });
        context.data = Pipeline.attach(
          new Program({ ...own.plan, steps: [sourced[i]] }).run(context.data, {
            history: options.history,
          }),
          Pipeline.join(earlier, own),
        );
        return;
      }
      const fresh = piece.trained ? piece : piece.duplicate();
      const position = { earlier, unfinished: i < pieces.length - 1 };
      const { frame, pipeline } = trainInMemory(
        context.data,
        [fresh],
        { ...options, history },
        position,
      );
      context.data = Pipeline.attach(frame, pipeline);
    });
  });
  const remember = typeof options.stagerunner === "object" && options.stagerunner.remember;
  return stagerunner((isContext ? data : { data }) as Context, Object.fromEntries(stages), {
    remember,
  });
}
