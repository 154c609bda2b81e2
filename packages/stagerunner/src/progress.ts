/** Something that happened to a stage. */
export interface StageEvent {
  readonly type: "start" | "note" | "end" | "fail";
  readonly path: string;
  /** Its place among the stages of this run, from 1, and how many those are. */
  readonly position: number;
  readonly total: number;
  /** Since the stage started. */
  readonly milliseconds: number;
  /** The stage's latest note, if it has made one. */
  readonly note?: string;
}

/** Off a terminal every note would be a line of its own, so one is printed this often at most. */
const PLAIN_INTERVAL = 5000;
const MARKS = { start: "\x1b[36m▸", note: "\x1b[36m▸", end: "\x1b[32m✓", fail: "\x1b[31m✗" };

function duration(milliseconds: number): string {
  return milliseconds < 1000
    ? `${Math.round(milliseconds)} ms`
    : `${(milliseconds / 1000).toFixed(1)} s`;
}

/** A listener that prints the events of one run. */
export function printer(): (event: StageEvent) => void {
  const { stderr, env } = globalThis.process ?? {};
  const live = stderr?.isTTY && !env.NO_COLOR && env.TERM !== "dumb";
  let printedAt = 0;
  return ({ type, path, position, total, milliseconds, note }) => {
    const over = type === "end" || type === "fail";
    const details = [over && duration(milliseconds), note].filter(Boolean).join(", ");
    const count = `[${position}/${total}]`;
    if (live) {
      // The cursor goes back to the start of an unfinished line, so that other output replaces it.
      stderr.write(
        `\x1b[2K${MARKS[type]}\x1b[0m ${count} ${path} \x1b[2m${details}\x1b[0m${over ? "\n" : "\r"}`,
      );
    } else if (type === "start") {
      printedAt = 0;
    } else if (over || milliseconds - printedAt >= PLAIN_INTERVAL) {
      printedAt = milliseconds;
      console.error(`${count} ${path}${type === "fail" ? " failed" : ""} (${details})`);
    }
  };
}
