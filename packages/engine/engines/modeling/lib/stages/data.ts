export { dataStage as default } from "@munge/engine/internal";
