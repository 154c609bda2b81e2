import { counted } from "@munge/base/internal";
import type { TundraContainer } from "@munge/tundra";
import { signatureOf } from "@munge/tundra/internal";
import { effectSection } from "./effects.ts";
import { errorSection } from "./errors.ts";
import { explainSample } from "./explained.ts";
import { featureSection } from "./features.ts";
import { sourceOfValidation } from "./held-out.ts";
import { Html, html } from "./html.ts";
import { formatPercent, formatThreshold } from "./numbers.ts";
import type { ReportOptions } from "./options.ts";
import { performanceSection } from "./performance.ts";
import { searchSection } from "./search.ts";
import { sliceSection } from "./slices.ts";
import { stepSection } from "./steps.ts";
import { STYLE } from "./style.ts";
import { trainingRows } from "./training-rows.ts";

/** The whole report, as the text of an HTML file. */
export function page(options: ReportOptions, slices: readonly string[]): string {
  const { model, data, search, validation = search?.validation, title = "Model report" } = options;
  const training = model && data && trainingRows(model.pipeline, data);
  const source = validation && data && sourceOfValidation(validation, data, model);
  const explained = model && training && explainSample(model, training, data);
  const sections = [
    validation && performanceSection(validation, model && signatureOf(model).decision),
    validation && slices.length > 0 && sliceSection(validation, source, slices),
    explained && effectSection(explained),
    validation && errorSection(validation, { model, source, explained }),
    search && searchSection(search),
    model && featureSection(model),
    model && stepSection(model, training, data),
  ];
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${new Html(STYLE)}</style></head>
<body><header><h1>${title}</h1>${model && html`<p>${purposeOf(model)}</p>`}</header>
<main>${sections}</main></body></html>
`.source;
}

function purposeOf(model: TundraContainer): string {
  const { classes, inputs, decision } = signatureOf(model);
  const { threshold, calibration, interval, isProbability } = decision;
  const { target } = model.pipeline.roles;
  const positive = classes?.labels.length === 2 ? classes.labels[classes.positive] : undefined;
  const kind = isProbability ? "the probability that" : "a score for whether";
  const goal = positive === undefined ? target : `${kind} ${target} is ${positive}`;
  const rows = model.state().trained.profile?.rows;
  const sentences = [
    `Predicts ${goal} from ${counted(inputs.length, "column")}, with ${model.keyword}.`,
    rows && `Trained on ${counted(rows, "row")}.`,
    calibration && `Its calibration is ${calibration}.`,
    !isProbability && "Its scores are not probabilities.",
    threshold !== undefined && `It says ${positive} at ${formatThreshold(threshold)} or more.`,
    interval && `Its intervals are to cover ${formatPercent(interval)} of new rows.`,
  ];
  return sentences.filter(Boolean).join(" ");
}
