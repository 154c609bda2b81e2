export { exportStage as default } from "@munge/engine/internal";
