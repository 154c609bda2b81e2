import { counted } from "@munge/base/internal";
import type { TundraContainer } from "@munge/tundra";
import { signatureOf } from "@munge/tundra/internal";
import type { ServedReasons } from "./served-reasons.ts";

const TYPES = {
  number: { type: ["number", "null"] },
  string: { type: ["string", "null"] },
  factor: { type: ["string", "null"] },
  boolean: { type: ["boolean", "null"] },
  date: { type: ["string", "null"], description: "A date in ISO 8601, such as 2025-12-31." },
};

const MOST_EXAMPLES = 200;

const FAILURE = {
  type: "object",
  properties: {
    error: {
      type: "object",
      properties: {
        code: { type: "string" },
        message: { type: "string" },
        field: { type: "string" },
        row: { type: "integer" },
      },
    },
  },
};

const REASONS = {
  description:
    "With ?reasons: the columns that moved the score most, the furthest from 0 first. It is null where the prediction is.",
  type: ["array", "null"],
  items: {
    type: "object",
    required: ["column", "value", "contribution"],
    properties: {
      column: { type: "string" },
      value: { description: "What the row has in that column." },
      contribution: {
        type: "number",
        description: "Its SHAP value: what it adds to the score before any link and calibration.",
      },
    },
  },
};

const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema: object) => ({ content: { "application/json": { schema } } });
const oneOrMany = (name: string) =>
  json({ oneOf: [ref(name), { type: "array", items: ref(name) }] });
const failure = (description: string) => ({ description, ...json(ref("Failure")) });

/** The server's routes in OpenAPI 3.1, with the rows that this model takes. */
export function openApiOf(
  model: TundraContainer,
  reasons: ServedReasons,
  absent = model.pipeline.plan.absent,
): object {
  const { id } = signatureOf(model);
  const meaning = meaningOfPrediction(model);
  return {
    openapi: "3.1.0",
    info: { title: `Predict ${model.pipeline.roles.target}`, version: "1", description: meaning },
    paths: {
      "/predict": {
        post: {
          operationId: "predict",
          summary: "Score a row, or a list of rows.",
          security: [{}, { token: [] }],
          parameters: [...typeParameter(model), ...reasonsParameter(reasons)],
          requestBody: { required: true, ...oneOrMany("Row") },
          responses: {
            200: { description: "A result for each row.", ...oneOrMany("Result") },
            400: failure("A bad row or parameter."),
            401: failure("A wrong token."),
            413: failure("Too large a body, or too many rows for reasons."),
          },
        },
      },
      "/health": {
        get: { operationId: "health", responses: { 200: { description: "The server is up." } } },
      },
    },
    components: {
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
      schemas: {
        Row: rowSchema(model, absent),
        Result: {
          type: "object",
          required: ["prediction"],
          properties: {
            ...(id && { [id.name]: {} }),
            prediction: {
              description: `${meaning} It is null where the row cannot be scored for a missing value.`,
            },
            ...("of" in reasons && { reasons: REASONS }),
          },
        },
        Failure: FAILURE,
      },
    },
  };
}

function typeParameter(model: TundraContainer): object[] {
  if (!signatureOf(model).classes) return [];
  return [{ name: "type", in: "query", schema: { enum: ["class", "probabilities"] } }];
}

function reasonsParameter(reasons: ServedReasons): object[] {
  if ("refusal" in reasons) return [];
  const description = `The most reasons to give for each row. Such a request may have up to ${counted(reasons.mostRows, "row")}.`;
  return [{ name: "reasons", in: "query", description, schema: { type: "integer", minimum: 1 } }];
}

/** The schema of a row. A text column has the levels of training as its examples. */
function rowSchema(model: TundraContainer, absent: "error" | "missing"): object {
  const { inputs, id } = signatureOf(model);
  const features = model.state().trained.profile?.features ?? [];
  const levelsByName = new Map(features.map(({ name, levels }) => [name, levels]));
  const fields = id ? [id, ...inputs] : inputs;
  const properties = fields.map(({ name, type }) => {
    const examples = levelsByName.get(name)?.slice(0, MOST_EXAMPLES);
    return [name, { ...TYPES[type], examples }];
  });
  return {
    type: "object",
    properties: Object.fromEntries(properties),
    required: absent === "error" ? inputs.map(({ name }) => name) : [],
  };
}

function meaningOfPrediction(model: TundraContainer): string {
  const { classes, usualType } = signatureOf(model);
  if (usualType) return "The likeliest class.";
  if (classes) return `The probability of ${classes.labels[classes.positive]}.`;
  return "The predicted value.";
}
