import type { Field, Schema } from "@munge/plan";
import { badFile } from "./refusals.ts";
import type { SavedSchema } from "./shape.ts";

// Each step keeps the schema that it saw. Most of it is the one before, so the file refers to that.

export function writeSchema(schema: Schema, previous: Schema): SavedSchema {
  const places = new Map(previous.map(({ name }, i) => [name, i]));
  const saved: SavedSchema = [];
  for (const field of schema) {
    const place = places.get(field.name);
    const last = saved.at(-1);
    if (place === undefined || !sameField(field, previous[place])) {
      const { name, type, levels = [], format } = field;
      saved.push(type === "factor" ? { name, type, levels: [...levels] } : { name, type, format });
    } else if (Array.isArray(last) && last[0] + last[1] === place) {
      last[1]++;
    } else {
      saved.push([place, 1]);
    }
  }
  return saved;
}

function sameField(a: Field, b: Field): boolean {
  const sameLevels = a.levels === b.levels || JSON.stringify(a.levels) === JSON.stringify(b.levels);
  return a.type === b.type && a.format === b.format && sameLevels;
}

export function readSchema(saved: SavedSchema, previous: Schema): Schema {
  const fields = new Map<string, Field>();
  const add = (field: Field) => {
    if (fields.has(field.name)) throw badFile("a schema has a column twice.");
    fields.set(field.name, field);
  };
  for (const part of saved) {
    if (!Array.isArray(part)) {
      if (part.type === "factor") Object.freeze(part.levels);
      add(Object.freeze(part));
    } else if (part[0] + part[1] <= previous.length) {
      previous.slice(part[0], part[0] + part[1]).forEach(add);
    } else {
      throw badFile("a schema refers to columns that are not there.");
    }
  }
  return Object.freeze([...fields.values()]);
}
