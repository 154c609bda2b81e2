export default {
  "lib/controllers": { controller: "controller", cache: true },
  test: "tests",
};
