import type { Translation } from "./emitter.ts";

/** A left join to the table, which is written into the statement. */
export const joinSql: Translation<"join"> = ({ table }, keys, emit) => {
  const { lists } = emit.dialect;
  const keyNames = table.keys.map((_, k) => `key${k}`);
  const valueNames = table.columns.map((_, j) => `value${j}`);
  const constants = lists.table(
    [...table.keys, ...table.columns].map(({ values, type }) => lists.constant(values, type)),
    [...keyNames, ...valueNames],
  );
  const matching = keys.map((key, k) => `${key} = joined.${keyNames[k]}`).join(" AND ");
  const added = emit.extend(valueNames.length, ({ from, names }) => {
    const items = names.map((name, j) => `joined.${valueNames[j]} AS ${name}`);
    return `SELECT given.*, ${items.join(", ")} FROM ${from} AS given LEFT JOIN ${constants} AS joined ON ${matching}`;
  });
  return emit.provide(...added);
};
