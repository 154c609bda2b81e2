// The pages of the reference. An export goes to the topic with the longest path that its file
// starts with, or to the one that its `@category` tag names. Paths are under `packages/`.
import { slug } from "github-slugger";

const BITS = "mungebits-stdlib/src";

/** By section: a topic's title, its page in the manual, and its paths. */
const SECTIONS = {
  Data: [
    ["Reading and writing", "files", ["adapters/"]],
    ["Tables, types and roles", "data", ["base/src/data/"]],
    ["Selectors", "data", ["mungebit/src/selector"]],
  ],
  Prepare: [
    ["Pipelines", "steps", ["munge/"]],
    ["Missing values", "bits", [`${BITS}/missing/`, `${BITS}/rows/drop-missing-rows`]],
    ["Scaling and binning", "bits", [`${BITS}/numbers/`]],
    ["Categories", "bits", [`${BITS}/categories/`]],
    ["Text", "text", [`${BITS}/text/`]],
    ["History", "history", [`${BITS}/history/`, "plan/src/history/", "tundra/src/history-store"]],
    ["Dates", "bits", [`${BITS}/dates/`]],
    ["Columns", "bits", [`${BITS}/columns/`]],
    ["Feature selection", "bits", [`${BITS}/selection/`]],
    ["Rows", "bits", [`${BITS}/rows/`]],
  ],
  Train: [
    ["Training and predicting", "models", ["tundra/"]],
    ["Models", "models", ["classifiers/"]],
    [
      "Decisions and reasons",
      "decisions",
      ["tundra/src/decision/", "tundra/src/explain/", "plan/src/explain/"],
    ],
    ["Metrics", "evaluation", ["evaluate/src/metrics/"]],
    ["Validation and search", "evaluation", ["evaluate/src/validation/"]],
    ["Drift and reports", "evaluation", ["evaluate/src/drift", "evaluate/src/report/"]],
    ["Models from Python", "importing", ["importers/"]],
    ["Projects", "projects", ["engine/"]],
  ],
  Ship: [
    ["Shipping", "shipping", ["tundra/src/file/", "tundra/src/fs", "tundra/src/module/"]],
    ["Databases", "databases", ["sql/"]],
    ["Auditing", "writing-steps", ["audit/"]],
    ["Errors and warnings", "limits", ["base/src/errors/"]],
  ],
  Extend: [
    ["Writing steps", "writing-steps", ["mungebit/", "base/src/errors/options"]],
    [
      "Expressions",
      "writing-steps",
      ["plan/src/expression/", "plan/src/formula/", "plan/src/text/"],
    ],
    ["Summaries", "writing-steps", ["plan/src/summaries/"]],
    ["Running stages", "projects", ["stagerunner/"]],
    ["Loading resources", "projects", ["director/"]],
  ],
};

export const TOPICS = Object.entries(SECTIONS).flatMap(([section, topics]) =>
  topics.map(([title, guide, paths]) => ({
    section,
    title,
    guide: `docs/${guide}.md`,
    paths,
    page: `topics/${slug(title)}`,
  })),
);

export const topicsBySection = Object.keys(SECTIONS).map((section) => ({
  section,
  topics: TOPICS.filter((topic) => topic.section === section),
}));

/** The topic of an export, if it has one. */
export function topicOf(file, category) {
  if (category !== undefined) return TOPICS.find(({ title }) => title === category);
  const matches = TOPICS.flatMap((topic) =>
    topic.paths.filter((path) => file.startsWith(path)).map((path) => ({ topic, path })),
  );
  return matches.sort((a, b) => b.path.length - a.path.length)[0]?.topic;
}
