/** Prints a table that reads well in a terminal, and can be pasted into Markdown. */
export function printTable(title, [header, ...rows]) {
  const widths = header.map((name, k) =>
    Math.max(name.length, ...rows.map((row) => row[k].length)),
  );
  const line = (cells) => `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`;
  const rule = widths.map((width) => "-".repeat(width));
  console.log(`\n${title}\n\n${[header, rule, ...rows].map(line).join("\n")}`);
}
