export default {
  "lib/controllers": { controller: "controllers", cache: true },
  test: "tests",
};
