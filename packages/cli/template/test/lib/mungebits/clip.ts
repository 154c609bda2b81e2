import type { Tests } from "@munge/engine";
import { compileRow, munge } from "@munge/munge";

// Each test gets the resource that is at this file's path outside test/.
export default {
  "brings a large value down to the largest in training"(clip) {
    const { x } = compileRow(munge([{ x: 1 }, { x: 5 }], [clip("x")]))({ x: 99 });
    if (x !== 5) throw new Error(`it gave ${x}.`);
  },
} satisfies Tests;
