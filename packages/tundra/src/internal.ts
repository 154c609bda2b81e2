// For the other Munge packages, which are released together with this one. Nothing here is promised.
export { isContainer } from "./container.ts";
export { Explanations } from "./explain/explanations.ts";
export { FunctionLibrary } from "./file/library.ts";
export { ModelFile } from "./file/model-file.ts";
export { Profile } from "./profile.ts";
export { Labels } from "./scoring/classes.ts";
export { predictByExpression } from "./scoring/scorer.ts";
export { signatureOf } from "./signature.ts";
