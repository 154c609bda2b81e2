import { http } from "@munge/adapters";
import { adapterFor } from "@munge/engine/internal";

export default adapterFor(http);
