export { logistic as default } from "@munge/classifiers";
