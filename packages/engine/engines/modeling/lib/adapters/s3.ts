import { s3 } from "@munge/adapters";
import { adapterFor } from "@munge/engine/internal";

export default adapterFor(s3);
