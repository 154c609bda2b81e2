import { bitsAgree } from "./bits.ts";
import { columnTypesAgree } from "./column-types.ts";
import { decisionsAgree } from "./decisions.ts";
import { edgesAgree } from "./edges.ts";
import { historyAgrees } from "./history.ts";
import { importsAgree } from "./imports.ts";
import { joinsAgree } from "./joins.ts";
import { modelsAgree } from "./models.ts";
import { rolesAgree } from "./roles.ts";
import { termsAgree } from "./terms.ts";
import { textAgrees } from "./text.ts";

/** What every engine must show. `load` writes many rows to a new table, where that has a faster way. */
export function agreesWithMemory(engineOf, load) {
  edgesAgree(engineOf);
  textAgrees(engineOf);
  termsAgree(engineOf);
  joinsAgree(engineOf);
  historyAgrees(engineOf);
  columnTypesAgree(engineOf);
  bitsAgree(engineOf);
  rolesAgree(engineOf);
  modelsAgree(engineOf, load);
  decisionsAgree(engineOf);
  importsAgree(engineOf);
}
