import { foresee, mustSave } from "../foresight.ts";
import { openModel } from "./deserialize.ts";
import { faultOfForecast, faultOfMachines } from "./forecast.ts";
import { readModelBytes, readModelText } from "./read-text.ts";
import { toContainer } from "./serialize.ts";
import { standIn, withExpression } from "./stand-in.ts";

/** The stages between a model and its file, for a caller that has work to do between them. */
export const ModelFile = {
  /** The model that a file would hold of these steps. */
  contents: toContainer,
  /** A trained model of these steps, and of an output that has its expression. */
  withExpression,
  /** A model that can be saved before its classifier has trained, to find what cannot. */
  standIn,
  /** The error that a forest's first trees foretell. */
  faultOfForecast,
  /** The error that the first of some radial machines foretells. */
  faultOfMachines,
  /** Warns of such an error, or throws it under `mustSave`. */
  foresee,
  mustSave,
  /** From a path to the text. */
  read: readModelText,
  readBytes: readModelBytes,
  /** From the text to the functions that it lists, and the way to load it once they are found. */
  open: openModel,
};
