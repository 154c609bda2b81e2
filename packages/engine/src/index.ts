export type { Parser, Preprocessor } from "@munge/director";
export type { Adapter, AdapterContext, ModelContext, ProjectStage, Tests } from "./conventions.ts";
export { defineModel, type ModelDefinition } from "./definition.ts";
export { openProject, type Project, type ProjectOptions } from "./project.ts";
export type { TestResult } from "./resource-tests.ts";
export type { RunOptions } from "./run.ts";
