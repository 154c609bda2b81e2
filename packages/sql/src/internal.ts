// For the other Munge packages, which are released together with this one. Nothing here is promised.
export { connectTo } from "./connections/connect-to.ts";
export { historyTable } from "./tables/history.ts";
export { storeOn } from "./tables/store.ts";
