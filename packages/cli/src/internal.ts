// For bin/munge.js. The command is what is promised, and this is not.
export { main } from "./main.ts";
