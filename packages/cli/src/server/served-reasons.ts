import { MungeError } from "@munge/plan";
import type { TundraContainer } from "@munge/tundra";
import { type ReasonOptions, type Reasons, reasonsFor } from "../reasons.ts";

/** The reasons that a server gives, and for how many rows at once; or why it gives none. */
export type ServedReasons =
  | (Reasons & { readonly mostRows: number })
  | { readonly refusal: string };

// No other request is answered while one is explained. These keep that to a few seconds.
const MOST_ROWS = 1000;
const MOST_NODES = 20_000_000;

const NEEDS_BACKGROUND =
  "this model does not hold what its training rows were like. For reasons, start the server with --background and a file of such rows, or train it again.";

/** A model that has no reasons is still served, unless a background shows that they are wanted. */
export function servedReasons(model: TundraContainer, options: ReasonOptions): ServedReasons {
  try {
    const reasons = reasonsFor(model, options);
    const affordable = Math.max(1, Math.floor(MOST_NODES / reasons.nodes));
    return { ...reasons, mostRows: Math.min(MOST_ROWS, affordable) };
  } catch (thrown) {
    if (!(thrown instanceof MungeError) || options.background) throw thrown;
    return { refusal: thrown.option === "background" ? NEEDS_BACKGROUND : thrown.message };
  }
}
