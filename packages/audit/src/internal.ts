// For the other Munge packages, which are released together with this one. Nothing here is promised.
export { sampleOf } from "./rows.ts";
