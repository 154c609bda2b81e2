import { tundraContainer } from "@munge/tundra";
import { loadModel, saveModel } from "@munge/tundra/fs";

const model = tundraContainer({
  keyword: "ratio",
  train: (data) => ({ slope: data.get("y", 0) / data.get("x", 0) }),
  predict: (data, { slope }) => Array.from(data.array("x"), (x) => Number(x) * slope),
  defaultArgs: { target: "y" },
});
await saveModel("ratio.json", await model.train([{ x: 2, y: 5.5 }]));
const loaded = await loadModel("ratio.json", { trustCode: true });
console.log(JSON.stringify(loaded.predictRow({ x: 4 })));

// @ts-expect-error A score is a number.
export const wrongUse = (): string => loaded.predictRow({ x: 4 });
