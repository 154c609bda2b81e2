import { isPlainObject } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import { bareBooster } from "./boosters/binding.ts";
import { readLightgbm } from "./boosters/lightgbm.ts";
import { readXgboost } from "./boosters/xgboost.ts";
import { parseJson } from "./bytes/json.ts";
import { parseUbjson } from "./bytes/ubjson.ts";
import type { ImportOptions } from "./options.ts";
import type { PythonModel } from "./python-model.ts";
import { damaged, MOST_BYTES } from "./refusals.ts";
import { readExport } from "./sklearn/export.ts";

const KINDS =
  "Munge imports XGBoost's .json and .ubj, LightGBM's .txt, and what munge_export.save writes.";
const FROM_PYTHON =
  "Load it in Python, and save it with save_model, or with the script that `munge import --script` prints.";

/** How other files begin, as Latin-1, and what to say of each. */
const OTHERS: readonly [start: RegExp, problem: string][] = [
  [/^\x80[^ -\xff]/, `it is a pickle, which can run code, so it is never read. ${FROM_PYTHON}`],
  [
    /^(?:x[^ -\xff]|x[\^\x9c\xda]|[^ -\xff]\x8b|BZh|\xfd7zXZ|PK)/,
    `it is compressed, as joblib's pickles may be. Unpack it, if it is JSON or text. Else: ${FROM_PYTHON}`,
  ],
  [/^(?:binf|CONFIG-offset)/, `it is in XGBoost's old binary format. ${FROM_PYTHON}`],
  [/^version https:\/\/git-lfs/, "it is a Git LFS pointer, and not the model. Run git lfs pull."],
];

/** Finds the kind of a file from its content, and reads it. */
export function readPythonModel(bytes: Uint8Array, options: ImportOptions): PythonModel {
  checkSize(bytes.length);
  const head = String.fromCharCode(...bytes.subarray(0, 64)).replace(/^\xef\xbb\xbf/, "");
  if (/^\s*tree\r?\n/.test(head)) return bareBooster(readLightgbm(textOf(bytes)), options);
  // After the brace, UBJSON gives the type of a key's length or of a count.
  if (/^\{[LlIiU$#]/.test(head)) return fromDocument(parseUbjson(bytes), options);
  if (/^\s*\{/.test(head)) return fromDocument(parseJson(textOf(bytes)), options);
  if (bytes.length === 0) throw notAModel("it is empty.");
  throw notAModel(OTHERS.find(([start]) => start.test(head))?.[1] ?? KINDS);
}

function checkSize(bytes: number): void {
  if (bytes <= MOST_BYTES) return;
  const [size, most] = [bytes, MOST_BYTES].map((count) => Math.ceil(count / 2 ** 20));
  const problem = `the file takes ${size} MiB, and one to import may take ${most}.`;
  throw new MungeError("LIMIT_EXCEEDED", problem);
}

function fromDocument(document: unknown, options: ImportOptions): PythonModel {
  if (!isPlainObject(document)) throw notAModel(KINDS);
  if (document.format === "munge-sklearn") return readExport(document, options);
  if ("learner" in document) return bareBooster(readXgboost(document, options.iterations), options);
  if ("tree_info" in document) {
    throw notAModel("it is LightGBM's dump_model. Save the booster with save_model instead.");
  }
  const isOurs = typeof document.format === "string" && document.format.startsWith("munge");
  throw notAModel(isOurs ? "it is a Munge model already. Use it as it is." : KINDS);
}

function textOf(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch (thrown) {
    throw damaged("its text is not UTF-8.", thrown);
  }
}

function notAModel(reason: string): MungeError {
  return new MungeError("BAD_MODEL_FILE", `this is not a model to import: ${reason}`);
}
