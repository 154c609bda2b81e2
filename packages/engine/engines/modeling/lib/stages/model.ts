export { modelStage as default } from "@munge/engine/internal";
