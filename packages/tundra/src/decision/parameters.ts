// What a plain function's source says of the arguments that it takes.
import type { AnyFunction } from "@munge/base/internal";

/** Whether a function takes `name` from its parameter at `position`: as `{ name }`, or as `args.name`. */
export function readsArgument(
  fn: AnyFunction | undefined,
  position: number,
  name: string,
): boolean {
  const parameter = parameterAt(fn, position);
  if (parameter.startsWith("{")) return new RegExp(`[{,]\\s*${name}\\b`).test(parameter);
  const variable = /^[\w$]+/.exec(parameter)?.[0].replaceAll("$", "\\$");
  if (!variable) return false;
  const member = `(?<![\\w$.])${variable}(?:\\??\\.|\\[["'])${name}\\b`;
  const pattern = `[{,]\\s*${name}\\b[^;]*?}\\s*=\\s*${variable}(?![\\w$])`;
  return new RegExp(`${member}|${pattern}`).test(String(fn));
}

/** Whether a function holds that parameter whole, and so may hand it to code that is out of sight. */
export function mayPassOn(fn: AnyFunction | undefined, position: number): boolean {
  const parameter = parameterAt(fn, position);
  if (parameter === "") return /\.\.\.|\barguments\b|\[native code]/.test(String(fn));
  return !parameter.startsWith("{") || parameter.includes("...");
}

/** The source of one parameter. It is empty if there is none. */
function parameterAt(fn: AnyFunction | undefined, position: number): string {
  const source = String(fn ?? "");
  const start = /^[\w$\s*]*\(/.exec(source)?.[0].length ?? source.length;
  const parameters = [""];
  let depth = 0;
  for (const character of source.slice(start)) {
    if ("([{".includes(character)) depth++;
    if (")]}".includes(character)) depth--;
    if (depth < 0) break;
    if (character === "," && depth === 0) parameters.push("");
    else parameters[parameters.length - 1] += character;
  }
  return parameters[position]?.trim() ?? "";
}
