import { type AnyFunction, messageOf, quote, showSome } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import {
  type FunctionName,
  innerOf,
  type NamedFunctions,
  SAVED,
  type SavedFunction,
} from "./functions.ts";
import { badFile } from "./refusals.ts";
import { standaloneSource } from "./source.ts";

/** The functions of a file. None is compiled until it is first called. */
export function readFunctions(
  saved: readonly SavedFunction[],
  named: NamedFunctions,
  trustCode: boolean,
): AnyFunction[] {
  if (!trustCode && saved.some((entry) => "source" in entry)) {
    const problem =
      "the model holds the source of plain functions, which scoring would run. If you trust where it came from, load it with { trustCode: true }.";
    throw new MungeError("UNTRUSTED_CODE", problem);
  }
  const names = saved.flatMap((entry) => ("name" in entry ? entry.name : []));
  const lacking = [...new Set(names)].filter((name) => !Object.hasOwn(named, name));
  if (lacking.length > 0) {
    const problem = `the model needs functions that were saved by name: ${showSome(lacking, lacking.length)}. Pass them as { functions }.`;
    throw new MungeError("MISSING_FUNCTION", problem);
  }
  return saved.map((entry) => {
    const loaded = "name" in entry ? loadByName(entry, named) : loadBySource(entry.source);
    return Object.assign(loaded, { [SAVED]: entry });
  });
}

/** Gives a wrapper, so that marking it as loaded leaves the caller's own function as it was. */
function loadByName({ name, inner }: FunctionName, named: NamedFunctions): AnyFunction {
  const code = inner ? innerOf(named[name]) : named[name];
  return showing(String(code), (...args) => code(...args));
}

function loadBySource(source: string): AnyFunction {
  checkSource(source);
  let code: AnyFunction | undefined;
  return showing(source, (...args) => {
    code ??= compile(source);
    return code(...args);
  });
}

/** A history store knows a function by its source, so a wrapper shows that of the function it calls. */
function showing(source: string, wrapper: AnyFunction): AnyFunction {
  return Object.defineProperty(wrapper, "toString", { value: () => source });
}

/** A file may hold only source that saving would have written as it is. */
function checkSource(source: string): void {
  const found = standaloneSource(source);
  if ("source" in found && found.source === source) return;
  throw badFile(`the source ${quote(source.slice(0, 60))} is not one pure function.`);
}

function compile(source: string): AnyFunction {
  try {
    return new Function(`"use strict"; return (${source}\n);`)();
  } catch (cause) {
    const problem = `a function that was saved by its source cannot be compiled here (${messageOf(cause)}). Save it by name.`;
    throw new MungeError("FUNCTION_FAILED", problem, { cause });
  }
}
