export { lm as default } from "@munge/classifiers";
