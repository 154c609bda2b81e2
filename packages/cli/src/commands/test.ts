import { openProject, type TestResult } from "@munge/engine";
import { printable } from "../failure.ts";
import { type ProjectFlags, projectFolder } from "../projects.ts";

export async function test(
  pattern: string | undefined,
  flags: ProjectFlags & { json?: boolean; stack?: boolean },
) {
  const project = await openProject(projectFolder(flags));
  const print = ({ resource, name, error }: TestResult) => {
    console.log(printable(`${error ? "FAIL" : "ok  "} ${resource}${name && `: ${name}`}`));
    if (error) console.log(flags.stack ? error : printable(error.message).replace(/^/gm, "     "));
  };
  const results = await project.test(pattern, flags.json ? undefined : print);
  if (results.length === 0)
    throw new Error(`there are no tests${pattern ? ` that match "${pattern}"` : ""} under test/.`);
  const failed = results.filter(({ error }) => error).length;
  const plain = results.map(({ error, ...test }) => ({
    ...test,
    ok: !error,
    error: error?.message,
  }));
  console.log(
    flags.json ? JSON.stringify(plain) : `\n${results.length - failed} passed, ${failed} failed`,
  );
  return failed > 0 ? 1 : 0;
}
