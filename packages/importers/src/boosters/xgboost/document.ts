// The shape of the parts of XGBoost's file that scoring needs. JSON and UBJ have the same.
import * as v from "valibot";
import { insist, shaped, unsupported } from "../../refusals.ts";

type Numbers = ArrayLike<number> & Iterable<number>;

/** UBJ gives typed arrays. Neither kind is copied, as `v.array` would do. */
const NUMBERS = v.custom<Numbers>(
  (value) =>
    ArrayBuffer.isView(value) ||
    (Array.isArray(value) && value.every((item) => typeof item === "number")),
  "a list of numbers is expected",
);

/** Parameters are saved as text. */
const COUNT = v.pipe(v.string(), v.regex(/^\d{1,15}$/), v.transform(Number));

/** One number, or since 3.1 a list of them in brackets. */
const BASE_SCORE = v.pipe(
  v.string(),
  v.transform((text) => text.replace(/^\[|\]$/g, "").split(",")),
  v.array(v.pipe(v.string(), v.nonEmpty(), v.transform(Number), v.finite())),
);

const TREE = v.object({
  tree_param: v.object({ num_nodes: COUNT }),
  left_children: NUMBERS,
  right_children: NUMBERS,
  split_indices: NUMBERS,
  split_conditions: NUMBERS,
  split_type: NUMBERS,
  default_left: NUMBERS,
  loss_changes: NUMBERS,
  sum_hessian: NUMBERS,
  categories: NUMBERS,
  categories_nodes: NUMBERS,
  categories_segments: NUMBERS,
  categories_sizes: NUMBERS,
});

/** The categories of one feature: whole numbers of some `type`, or else text with its `offsets`. */
const ENCODING = v.object({
  type: v.optional(v.number()),
  offsets: v.optional(NUMBERS),
  values: NUMBERS,
});

const ENSEMBLE = v.object({
  gbtree_model_param: v.object({ num_trees: COUNT, num_parallel_tree: COUNT }),
  trees: v.array(TREE),
  tree_info: NUMBERS,
  iteration_indptr: v.optional(NUMBERS),
  weight_drop: v.optional(NUMBERS),
  cats: v.optional(v.object({ enc: v.array(ENCODING) })),
});

const BOOSTER = v.variant("name", [
  v.object({ name: v.literal("gbtree"), model: ENSEMBLE, weight_drop: v.optional(NUMBERS) }),
  v.object({
    name: v.literal("dart"),
    gbtree: v.object({ model: ENSEMBLE }),
    weight_drop: NUMBERS,
  }),
  v.object({ name: v.literal("gblinear"), model: v.object({ weights: NUMBERS }) }),
]);

const LEARNER = v.object({
  attributes: v.object({ best_iteration: v.optional(COUNT), scikit_learn: v.optional(v.string()) }),
  feature_names: v.array(v.string()),
  feature_types: v.array(v.string()),
  learner_model_param: v.object({ base_score: BASE_SCORE, num_class: COUNT, num_feature: COUNT }),
  objective: v.object({ name: v.string() }),
  gradient_booster: BOOSTER,
});

/** What is read first, since a file that is refused for these has another shape elsewhere. */
const VERSION = v.object({ version: NUMBERS });
const TARGETS = v.object({
  learner: v.object({ learner_model_param: v.object({ num_target: v.optional(COUNT, "1") }) }),
});
const VECTOR_LEAVES = v.object({
  learner: v.object({
    gradient_booster: v.object({
      model: v.object({
        trees: v.looseTuple([
          v.object({ tree_param: v.object({ size_leaf_vector: v.pipe(COUNT, v.minValue(2)) }) }),
        ]),
      }),
    }),
  }),
});

export type SavedTree = v.InferOutput<typeof TREE>;
export type Encoding = v.InferOutput<typeof ENCODING>;
export type Ensemble = v.InferOutput<typeof ENSEMBLE>;
export type Learner = v.InferOutput<typeof LEARNER>;

export interface Document {
  readonly learner: Learner;
  /** Whether this release of XGBoost, or a later one, saved it. */
  isSince(major: number, minor: number): boolean;
}

export function checkDocument(document: unknown): Document {
  const { version } = shaped(VERSION, document);
  insist(version.length === 3, "its version is not valid");
  const isSince = (major: number, minor: number) =>
    version[0] > major || (version[0] === major && version[1] >= minor);
  if (!isSince(1, 7)) {
    const advice = "Load it in XGBoost 1.7 or later, and save it again.";
    throw unsupported(`a file of XGBoost ${version[0]}.${version[1]}`, advice);
  }
  const targets = shaped(TARGETS, document).learner.learner_model_param.num_target;
  if (targets > 1) {
    throw unsupported(`an XGBoost model of ${targets} targets`, "Train one model for each.");
  }
  if (v.is(VECTOR_LEAVES, document)) {
    const advice = 'Train it with multi_strategy="one_output_per_tree".';
    throw unsupported("an XGBoost model with vector leaves", advice);
  }
  return { learner: shaped(v.object({ learner: LEARNER }), document).learner, isSince };
}
