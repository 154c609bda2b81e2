// An accelerator. Each part of a job depends on nothing but its number, so any thread may do it, and
// the calling thread does whatever no other has handed in. It never waits. Where there are no threads,
// or one fails, the results are the same.
import { checkOption } from "@munge/plan";

/** Each thread has its own heap, and its own copy of the data. */
const USUAL_THREADS = 8;

/** Prepares a thread, and gives the function that does one part. */
export type Job<Data, Result> = (data: Data) => (part: number) => Result;

interface Assignment<Data> {
  readonly data: Data;
  readonly parts: number;
  /** The first part that no thread has taken. */
  readonly next: Int32Array;
  readonly port: import("node:worker_threads").MessagePort;
}

// With no import, so that this loads in a browser.
const workerThreads = () => globalThis.process?.getBuiltinModule?.("node:worker_threads");

/** How many threads may work at once, the calling one among them. */
export function threadLimit(): number {
  if (!workerThreads()) return 1;
  const given = process.env.MUNGE_THREADS;
  if (!given)
    return Math.min(USUAL_THREADS, process.getBuiltinModule("node:os").availableParallelism());
  checkOption("MUNGE_THREADS", given, /^[1-9]\d{0,2}$/.test(given), "a whole number from 1 to 999");
  return Number(given);
}

/** The results of a job's parts, in order. `script` locates a module that calls `assist` with that job. */
export function* inThreads<Data, Result>(
  job: Job<Data, Result>,
  script: () => URL,
  data: Data,
  parts: number,
  threads: number,
): Generator<Result> {
  const others = Math.min(threads, parts) - 1;
  const next = new Int32Array(new (others > 0 ? SharedArrayBuffer : ArrayBuffer)(4));
  const crew = Array.from({ length: others }, () => start(script, { data, parts, next })).flat();
  try {
    const work = job(data);
    const ready = new Map<number, Result>();
    for (let part = 0; part < parts; part++) {
      for (;;) {
        for (const { collect } of crew) collect(ready);
        if (ready.has(part)) break;
        const free = Atomics.add(next, 0, 1);
        const mine = free < parts ? free : part;
        ready.set(mine, work(mine));
      }
      yield ready.get(part) as Result;
      ready.delete(part);
    }
  } finally {
    for (const { stop } of crew) stop();
  }
}

/** One thread, or none: a bundle may lack the script, and a policy may forbid threads. */
function start<Data>(script: () => URL, assignment: Omit<Assignment<Data>, "port">) {
  const { MessageChannel, receiveMessageOnPort, Worker } = workerThreads();
  const { port1, port2: port } = new MessageChannel();
  try {
    const workerData = { ...assignment, port };
    const worker = new Worker(script(), { workerData, transferList: [port], execArgv: [] });
    worker.on("error", () => {}).unref();
    const collect = <Result>(ready: Map<number, Result>) => {
      for (let got = receiveMessageOnPort(port1); got; got = receiveMessageOnPort(port1))
        ready.set(got.message.part, got.message.result);
    };
    return [{ collect, stop: () => void worker.terminate() }];
  } catch {
    return [];
  }
}

/** In a thread that `inThreads` started, does parts of the job until none is left. */
export function assist<Data, Result>(job: Job<Data, Result>): void {
  const assignment: Assignment<Data> | undefined = workerThreads()?.workerData;
  if (!assignment?.port) return;
  const { data, parts, next, port } = assignment;
  const work = job(data);
  for (let part = Atomics.add(next, 0, 1); part < parts; part = Atomics.add(next, 0, 1))
    port.postMessage({ part, result: work(part) });
}
