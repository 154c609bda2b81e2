export { importStage as default } from "@munge/engine/internal";
