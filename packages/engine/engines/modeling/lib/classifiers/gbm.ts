export { gbm as default } from "@munge/classifiers";
