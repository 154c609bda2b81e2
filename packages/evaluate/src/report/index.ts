import { checkOptionNames, warner } from "@munge/base/internal";
import { checkOption } from "@munge/plan";
import type { ReportOptions } from "./options.ts";

const OPTIONS = ["model", "data", "validation", "search", "slices", "title", "onWarning"];

/**
 * One HTML page, with no scripts, that needs no other file. Given `data`, it shows the common levels of text
 * columns, and the ids and some values of the rows with the worst errors, so share it as you would those rows.
 */
export async function htmlReport(options: ReportOptions): Promise<string> {
  checkOptionNames(options, OPTIONS);
  const slices = slicesOf(options);
  if (options.data && !options.model && slices.length === 0)
    warner(options)('"data" has no effect on a report without "model" or "slices".');
  // The plotting library takes a while to load.
  const { page } = await import("./page.ts");
  return page(options, slices);
}

function slicesOf({ slices = [], data, validation, search }: ReportOptions): string[] {
  const names = [slices].flat();
  const areNames = names.every((name) => typeof name === "string");
  checkOption("slices", slices, areNames, "a column's name, or a list of them");
  const hasRows = names.length === 0 || Boolean(data && (validation ?? search));
  checkOption("slices", slices, hasRows, 'left out without "data" and "validation"');
  return [...new Set(names)];
}
