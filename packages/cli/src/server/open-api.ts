import { counted } from "@munge/base/internal";
import type { TundraContainer } from "@munge/tundra";
import { signatureOf } from "@munge/tundra/internal";
import { type Meanings, meaningsOf } from "../meanings.ts";
import type { ServedReasons } from "./served-reasons.ts";
import { typicalRow } from "./typical-row.ts";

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
  const meanings = meaningsOf(model);
  const meaning = sentence(meanings.score ?? meanings.class ?? "");
  return {
    openapi: "3.1.0",
    info: { title: `Predict ${model.pipeline.roles.target}`, version: "1", description: meaning },
    paths: {
      "/predict": {
        post: {
          operationId: "predict",
          summary: "Score a row, or a list of rows.",
          security: [{}, { token: [] }],
          parameters: [...typeParameter(meanings), ...reasonsParameter(reasons)],
          // For the form, which says what each of its results is.
          "x-meanings": meanings,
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
              description: `${meaning} It is null where the row cannot be scored for a missing value.${meanings.interval ? " With ?type=interval it is { low, high }." : ""}`,
            },
            ...("of" in reasons && { reasons: REASONS }),
          },
        },
        Failure: FAILURE,
      },
    },
  };
}

function typeParameter({ score: _, ...types }: Meanings): object[] {
  const meanings = Object.entries(types);
  if (meanings.length === 0) return [];
  const description = meanings.map(([type, words]) => `${type}: ${words}.`).join(" ");
  return [{ name: "type", in: "query", description, schema: { enum: Object.keys(types) } }];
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
    examples: [typicalRow(model)],
  };
}

function sentence(words: string): string {
  return `${words[0].toUpperCase()}${words.slice(1)}.`;
}
