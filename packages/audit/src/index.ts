export { type AuditOptions, type AuditReport, audit, type Finding } from "./audit.ts";
export { type CheckOptions, checkMungebit } from "./check-mungebit.ts";
