export type {
  Classifier,
  ContainerFields,
  PredictOptions,
  Serializer,
  TrainArgs,
} from "./classifier.ts";
export { type Hook, type HookContext, type TundraContainer, tundraContainer } from "./container.ts";
export type { Costs, Decision, DecisionArgs, Interval } from "./decision/decision.ts";
export type { ExplainOptions } from "./explain/explainer.ts";
export { deserialize, type LoadOptions } from "./file/deserialize.ts";
export { type SaveOptions, serialize } from "./file/serialize.ts";
export { type HistoryStoreOptions, historyStore } from "./history-store.ts";
export type { HookName } from "./hooks.ts";
export { type ModuleOptions, toModule } from "./module/to-module.ts";
export type { Classes, Label, Probabilities } from "./scoring/classes.ts";
export type { ModelExpression } from "./scoring/scorer.ts";
