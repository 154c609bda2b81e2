import { director } from "@munge/director";

const project = director(".");
project.registerParser("people", ({ output }) => output.join(" "));
console.log(JSON.stringify(await project.resource(project.find("ppl")[0])));

// @ts-expect-error There is no such method.
export const wrongUse = () => project.find("ppl", { method: "near" });
