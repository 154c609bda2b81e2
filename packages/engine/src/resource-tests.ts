import type { MungeError } from "@munge/plan";
import type { Test } from "./conventions.ts";
import { explain } from "./failures.ts";
import { namesIn } from "./mounting.ts";
import type { Project } from "./project.ts";

/** How one test went. */
export interface TestResult {
  /** The test's resource, such as `test/lib/mungebits/clip`. */
  readonly resource: string;
  /** Its name within that file. Empty where the file is one test. */
  readonly name: string;
  readonly error?: MungeError;
}

export async function runTests(
  project: Project,
  pattern: string,
  onResult?: (result: TestResult) => void,
) {
  const { director } = project;
  const results: TestResult[] = [];
  const report = (result: TestResult) => {
    results.push(result);
    onResult?.(result);
  };
  // JSON files there are data for the tests, and a mounted engine's tests are its own affair.
  const isTest = (name: string) => /^test\/.*(?<!\.json)$/.test(director.filename(`test/${name}`));
  for (const name of namesIn(director, "test").filter(
    (found) => found.includes(pattern) && isTest(found),
  )) {
    const resource = `test/${name}`;
    const tested = name.replace(/\.test$/, "");
    const fail = (test: string, thrown: unknown) =>
      report({
        resource,
        name: test,
        error: explain(thrown, director, director.filename(resource)),
      });
    const tests = await project
      .resource<Record<string, Test>>(resource)
      .catch((thrown) => fail("", thrown));
    for (const [title, test] of Object.entries(tests ?? {})) {
      try {
        await test(director.exists(tested) ? await project.resource(tested) : undefined, project);
        report({ resource, name: title });
      } catch (thrown) {
        fail(title, thrown);
      }
    }
  }
  return results;
}
