// What a worker thread runs. It exports nothing.
import { assist } from "./threads.ts";
import { baggedTrees } from "./trees/bagging.ts";

assist(baggedTrees);
