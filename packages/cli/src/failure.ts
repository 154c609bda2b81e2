/**
 * The library's advice, and how it is said on the command line. It is found in the text, because it
 * also comes in warnings and in the reasons for bad rows, which are plain strings.
 */
const ADVICE = [
  ["load it with { trustCode: true }", "pass --trust-code"],
  ['{ absent: "missing" }', "--absent missing"],
  ['{ encoding: "…" }', "the option encoding (--encoding)"],
  ['{ decimal: "…" }', "the option decimal (--decimal)"],
  ['{ delimiter: " " }', "the option delimiter (--delimiter ' ')"],
  ['{ escape: "…" }', "the option escape (--escape)"],
  ["{ header: false }", "the option header: false (--no-header)"],
  ["{ skip: … }", "the option skip (--skip)"],
  ['{ orient: "…" }', "the option orient (--orient)"],
  ["{ escapeFormulas: false }", "the option escapeFormulas: false (--no-escape-formulas)"],
  ["{ timestamps: true }", "the option timestamps (--timestamps)"],
  ['{ sheet: "…" }', "the option sheet (--sheet)"],
  ['{ dateFormat: "…" }', "the option dateFormat (--date-format)"],
  ["Pass them as { background }", "Name a file of them with --background"],
  ["{ categories }", "--categories"],
  ["{ features }", "--features"],
  ["{ iterations }", "--iterations"],
  ["{ labels }", "--labels"],
  ["{ missing: […] }", "the option missing (--missing)"],
  ["{ missing }", "--missing-value"],
];

/** The message of an error or a warning, with flags in place of the library's options. */
export function withFlagAdvice(thrown: unknown): string {
  let message = thrown instanceof Error ? thrown.message : String(thrown);
  for (const [option, flag] of ADVICE) message = message.replace(option, flag);
  return message;
}

/** Every control character but a line break and a tab. */
const CONTROL_CHARACTER = /[^\P{Cc}\n\t]/gu;
const CLEAR_LINE = "\x1b[2K";

export function reportFailure(thrown: unknown, withStack: boolean): void {
  console.error(`error: ${printable(withFlagAdvice(thrown))}`);
  if (withStack) console.error(thrown);
}

/** Escapes control characters, so that text from a file cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(CONTROL_CHARACTER, (character) => {
    const hex = character.charCodeAt(0).toString(16).padStart(2, "0");
    return `\\x${hex}`;
  });
}

export function warn(message: string): void {
  // On a terminal, a running stage's line of progress is under the cursor.
  const prefix = process.stderr.isTTY ? CLEAR_LINE : "";
  console.error(`${prefix}warning: ${printable(message)}`);
}
