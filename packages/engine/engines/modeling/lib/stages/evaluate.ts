export { evaluateStage as default } from "@munge/engine/internal";
