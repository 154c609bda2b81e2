export default {
  models: "models",
  "lib/adapters": "adapters",
  "lib/classifiers": "classifiers",
  "lib/mungebits": "mungebits",
  "lib/stages": "stages",
};
