import { readTable } from "@munge/adapters";
import { typeOfField } from "@munge/plan/internal";
import type { TundraContainer } from "@munge/tundra";
import { signatureOf } from "@munge/tundra/internal";

/** Reads a file with the types that a model was trained on. */
export async function readFor(model: TundraContainer, file: string) {
  const { inputs } = signatureOf(model);
  const present = new Set((await readTable(file)).columnNames());
  const types = inputs
    .filter(({ name }) => present.has(name))
    .map((field) => [field.name, typeOfField(field).type]);
  return readTable(file, { types: Object.fromEntries(types) });
}
