import { damaged } from "../refusals.ts";

/** JSON, with the `NaN`, `Infinity` and `-Infinity` that XGBoost and Python write among its numbers. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return parseWithWords(text);
  }
}

function parseWithWords(text: string): unknown {
  // JSON can spell an infinity, but not NaN. So a number that the text does not hold stands for it.
  const standIn = absentNumber(text);
  try {
    const holder = [JSON.parse(withoutWords(text, standIn))];
    restoreNaN(holder, standIn);
    return holder[0];
  } catch (thrown) {
    throw damaged("it is not whole JSON. It may have been cut short.", thrown);
  }
}

function withoutWords(text: string, standIn: number): string {
  const parts: string[] = [];
  let copied = 0;
  let isInString = false;
  for (const { 0: token, index } of text.matchAll(/\\.|"|NaN|Infinity/g)) {
    if (token === '"') isInString = !isInString;
    if (isInString || (token !== "NaN" && token !== "Infinity")) continue;
    // With the spaces, a word that touches a digit is an error, and not another number.
    const number = token === "NaN" ? ` ${standIn} ` : "1e999 ";
    if (/[\d.eE+]/.test(text.charAt(index - 1))) throw new SyntaxError(`${token} in a number`);
    parts.push(text.slice(copied, index), number);
    copied = index + token.length;
  }
  parts.push(text.slice(copied));
  return parts.join("");
}

/** A number that no number in the text equals. */
function absentNumber(text: string): number {
  // Numbers this small are rare, so the set is nearly always empty.
  const taken = new Set<number>();
  for (const [token] of text.matchAll(/\d[\d.eE+-]*/g)) {
    const value = Number(token);
    if (value > 0 && value < 1e-300) taken.add(value);
  }
  let number = Number.MIN_VALUE;
  while (taken.has(number)) number += Number.MIN_VALUE;
  return number;
}

/** It does not recurse, as a reviver would, so the JSON may have any depth. */
function restoreNaN(root: object, standIn: number): void {
  const pending = [root];
  while (pending.length > 0) {
    const holder = pending.pop() as Record<string | number, unknown>;
    for (const key of Array.isArray(holder) ? holder.keys() : Object.keys(holder)) {
      const value = holder[key];
      if (value === standIn) holder[key] = Number.NaN;
      else if (typeof value === "object" && value !== null) pending.push(value);
    }
  }
}
