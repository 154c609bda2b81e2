export { type Director, type DirectorOptions, director, type ResourceInfo } from "./director.ts";
export { DirectorError, type DirectorErrorCode } from "./error.ts";
export type { FindOptions } from "./find.ts";
export type {
  Parser,
  ParserContext,
  Preprocessor,
  PreprocessorContext,
  RouteOptions,
} from "./routes.ts";
