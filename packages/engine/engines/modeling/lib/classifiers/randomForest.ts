export { randomForest as default } from "@munge/classifiers";
