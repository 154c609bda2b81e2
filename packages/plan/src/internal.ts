// For the other Munge packages, which are released together with this one. Nothing here is promised.
export { Explain } from "./explain/explain.ts";
export { Graph } from "./expression/graphs.ts";
export { isExpr, type Node } from "./expression/nodes.ts";
export { RadialKernel } from "./expression/radial-kernel.ts";
export { makeNode } from "./expression/typing.ts";
export { UserFunction } from "./expression/user-function.ts";
export { columnNode } from "./expression/values.ts";
export { Histories } from "./history/history.ts";
export { Packed } from "./packing/packed.ts";
export { writeModule } from "./row/module/write-module.ts";
export { Edits } from "./steps/edits.ts";
export { MemoryTable } from "./steps/in-memory.ts";
export { Plan } from "./steps/plan.ts";
export { Program } from "./steps/program.ts";
export type { Step } from "./steps/step.ts";
export { safeScale } from "./summaries/moments.ts";
export { Rounds } from "./summaries/rounds.ts";
export { Text } from "./text/text.ts";
