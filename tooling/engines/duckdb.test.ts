import { connect } from "@munge/sql/duckdb";
import { afterAll } from "vitest";
import { agreesWithMemory } from "./parity/suite.ts";

const engine = await connect();
// No result may depend on the session's time zone.
await engine.query("SET TimeZone = 'Asia/Kolkata'");
afterAll(() => engine.close());

agreesWithMemory(() => engine);
