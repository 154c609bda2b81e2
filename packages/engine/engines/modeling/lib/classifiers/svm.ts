export { svm as default } from "@munge/classifiers";
