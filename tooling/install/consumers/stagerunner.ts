import { stagerunner } from "@munge/stagerunner";

const context = { n: 0 };
const runner = stagerunner(context, { load: (c) => (c.n = 5), double: (c) => (c.n *= 2) });
await runner.run();
await runner.run("dou");
console.log(JSON.stringify(context));

// @ts-expect-error A stage knows the type of its context.
export const wrongUse = () => stagerunner(context, { load: (c) => c.m });
