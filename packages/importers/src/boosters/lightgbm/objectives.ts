import { quote } from "@munge/base/internal";
import { abs, exp, multiply } from "@munge/plan";
import { fromLogOdds, type Numeric, sigmoid } from "../../estimate.ts";
import { insist, unsupported } from "../../refusals.ts";

/** From a model's margins to its scores. */
export type Link = (margins: readonly Numeric[]) => readonly Numeric[];

/** The link for these words of the header, as in `binary sigmoid:1`, and this many margins. */
export function linkOf([name = "custom", ...settings]: readonly string[], count: number): Link {
  const link = findLink(name, settings);
  insist(name.startsWith("multiclass") === count > 1, "its classes do not fit its objective");
  return link;
}

function findLink(name: string, settings: readonly string[]): Link {
  switch (name) {
    case "regression":
    case "regression_l1":
    case "fair":
    case "quantile":
    case "mape":
      return (margins) => (settings.includes("sqrt") ? margins.map(signedSquare) : margins);
    case "huber":
    case "lambdarank":
    case "rank_xendcg":
      return (margins) => margins;
    case "poisson":
    case "gamma":
    case "tweedie":
      return (margins) => margins.map(exp);
    case "cross_entropy":
    case "multiclass":
      return fromLogOdds;
    case "binary":
      return (margins) => fromLogOdds(scaled(margins, settings));
    case "multiclassova":
      // Each class stands against the rest, and LightGBM does not make the results add up to 1.
      return (margins) => scaled(margins, settings).map(sigmoid);
    case "custom":
      throw unsupported(
        "a LightGBM model with a custom objective",
        "The file does not say what its scores mean. Train it with a built-in objective.",
      );
    default:
      throw unsupported(
        `LightGBM's objective ${quote(name.slice(0, 50))}`,
        "Train it with an objective for regression, counts, classes or ranking.",
      );
  }
}

function signedSquare(x: Numeric): Numeric {
  return multiply(x, abs(x));
}

function scaled(margins: readonly Numeric[], settings: readonly string[]): readonly Numeric[] {
  const slope = Number(settings.find((word) => word.startsWith("sigmoid:"))?.split(":")[1]);
  insist(slope > 0 && Number.isFinite(slope), 'its objective has no valid "sigmoid"');
  return slope === 1 ? margins : margins.map((margin) => multiply(margin, slope));
}
