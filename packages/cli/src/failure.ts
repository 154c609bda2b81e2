/** The library's advice, as it is said on the command line. */
const FLAGS: [RegExp, string][] = [
  [/load it with \{ trustCode: true \}/, "pass --trust-code"],
  [/\{ absent: "missing" \}/, "--absent missing"],
  [/\{ (encoding|decimal|sheet): "…" \}/, "the option $1 (--$1)"],
  [/\{ dateFormat: "…" \}/, "the option dateFormat (--date-format)"],
];

export function wordsOf(thrown: unknown): string {
  const message = thrown instanceof Error ? thrown.message : String(thrown);
  return FLAGS.reduce((text, [advice, flag]) => text.replace(advice, flag), message);
}

export function reportFailure(thrown: unknown, withStack: boolean): void {
  console.error(`error: ${printable(wordsOf(thrown))}`);
  if (withStack) console.error(thrown);
}

/** Text from a file cannot be allowed to steer the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

export function warn(message: string): void {
  console.error(`${process.stderr.isTTY ? "\x1b[2K" : ""}warning: ${printable(message)}`);
}
