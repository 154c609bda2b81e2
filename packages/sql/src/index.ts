export type { Connection, ConnectOptions, DialectName, Engine } from "./engine.ts";
