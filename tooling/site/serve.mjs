// `vitepress preview` listens on every interface, and cannot be told otherwise.
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import sirv from "sirv";
import { HTML } from "./layout.mjs";

if (!existsSync(HTML)) {
  console.error("There is no site yet. Build it with: npm run docs");
  process.exit(1);
}
const server = createServer(sirv(HTML, { dev: true }));
server.listen(Number(process.argv[2] ?? 4173), "127.0.0.1", () => {
  const { address, port } = server.address();
  console.log(`The site is at http://${address}:${port}`);
});
