import { isNumeric, scaler } from "@munge/mungebits-stdlib";

const step = scaler(isNumeric);
step.run([{ x: 2 }, { x: 4 }, { x: 6 }]);
console.log(JSON.stringify(step.run([{ x: 10 }]).objects()));

// @ts-expect-error There is no such method.
export const wrongUse = () => scaler("x", { method: "largest" });
