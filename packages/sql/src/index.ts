export type { Connection, ConnectOptions, DialectName, Engine } from "./engine.ts";
export { type ScoreOnOptions, scoreOn } from "./scoring/score-on.ts";
export { type SqlOptions, toSql } from "./scoring/to-sql.ts";
export { type MungeOnOptions, mungeOn } from "./training/munge-on.ts";
export { type TrainOnOptions, trainOn } from "./training/train-on.ts";
