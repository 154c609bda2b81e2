import { createHash } from "node:crypto";
import { SourceMap } from "node:module";
import { resolve } from "node:path";
import type { Message } from "esbuild";
import type { Place } from "../error.ts";

const MOST_MAPS = 1000;
const FRAME = /resource:[0-9a-f]{16}:(\d+):(\d+)/g;

/** By the name that a bundle has in stack traces. Functions outlive their load, and may throw later. */
const maps = new Map<string, { root: string; map: string }>();

/** Gives the name that a bundle is to have in stack traces. */
export function registerMap(file: string, root: string, map: string): string {
  const label = `resource:${createHash("sha256")
    .update(file + map)
    .digest("hex")
    .slice(0, 16)}`;
  if (maps.size >= MOST_MAPS) maps.delete(maps.keys().next().value as string);
  maps.set(label, { root, map });
  return label;
}

const placesByError = new WeakMap<Error, Place[]>();

/** The lines of resources that an error came through, innermost first. It also mends the error's stack. */
export function placesOf(thrown: unknown, root: string): Place[] {
  if (typeof thrown !== "object" || thrown === null || !("stack" in thrown)) return [];
  const error = thrown as Error & { errors?: Message[] };
  const location = error.errors?.[0]?.location;
  if (location) return [{ file: resolve(root, location.file), line: location.line }];
  const places = placesByError.get(error) ?? [];
  placesByError.set(error, places);
  const stack = String(error.stack).replace(FRAME, (frame, line, column) => {
    const found = maps.get(frame.split(":", 2).join(":"));
    const entry = found && new SourceMap(JSON.parse(found.map)).findEntry(line - 1, column - 1);
    if (!found || !entry || !("originalSource" in entry)) return frame;
    const file = resolve(found.root, decodeURIComponent(entry.originalSource));
    places.push({ file, line: entry.originalLine + 1 });
    return `${file}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  });
  Reflect.set(error, "stack", stack);
  return [...placesOf(error.cause === error ? undefined : error.cause, root), ...places];
}

/** What went wrong, without esbuild's own account of where. */
export function reasonOf(thrown: unknown): string {
  const { errors, message } = Object(thrown) as Partial<Error> & { errors?: Message[] };
  return errors?.[0]?.text ?? message ?? String(thrown);
}
