// For the other Munge packages, which are released together with this one. Nothing here is promised.
export { mergeArguments } from "./arguments.ts";
export { onData } from "./context.ts";
export { isMungebit, type Side } from "./mungebit.ts";
export { isMungepiece } from "./mungepiece.ts";
export * from "./pieces.ts";
export { typesSelectedBy } from "./selector.ts";
export { formOf, nameOf, type Setting, type Untyped } from "./step-function.ts";
