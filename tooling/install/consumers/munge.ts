import { compileRow, munge } from "@munge/munge";

const munged = munge([{ x: 2 }], { Double: (data) => data.derive({ y: "d => d.x * 2" }) });
console.log(JSON.stringify(compileRow(munged)({ x: "21" })));

// @ts-expect-error There is no such rule.
export const wrongUse = () => munge([], [], { absent: "ignore" });
