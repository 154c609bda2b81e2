import { logistic } from "@munge/classifiers";
import { tundraContainer } from "@munge/tundra";
import { buildApp } from "../../packages/cli/src/server/app.ts";
import { openApiOf } from "../../packages/cli/src/server/open-api.ts";
import { servedReasons } from "../../packages/cli/src/server/served-reasons.ts";

const WORDING = ["description", "summary", "title"];

/** The server's routes, and what it says of its requests and answers for a small classifier. */
export async function serverPage() {
  const { routes } = buildApp({ token: "set" });
  // Routes after the one handler for all methods have to pass it: it checks the token.
  const guard = routes.findIndex(({ method }) => method === "ALL");
  const lines = routes
    .map(
      ({ method, path }, i) =>
        `${method} ${path}${guard >= 0 && i > guard ? "; behind the token" : ""}`,
    )
    .filter((_, i) => i !== guard);

  const rows = [0, 1, 0, 0, 1, 1].map((y, x) => ({ id: `row ${x}`, x, y }));
  const model = await tundraContainer(logistic).train(rows, { target: "y", idVar: "id" });
  const shapes = JSON.stringify(
    openApiOf(model, servedReasons(model, {})),
    (key, value) => (WORDING.includes(key) ? undefined : value),
    2,
  );
  return `${lines.sort().join("\n")}\n\n${shapes}\n`;
}
