import { slug } from "github-slugger";
import { defineConfig } from "vitepress";
import { documentedSubpaths, examples, HTML, PAGES, placeOf, read, titleOf } from "../layout.mjs";
import { topicsBySection } from "../reference/topics.mjs";

const docs = (...names) => names.map((name) => `docs/${name}.md`);

const SECTIONS = {
  Start: docs("start", "install", "idea", "coming-from"),
  Prepare: docs("data", "files", "steps", "bits", "text", "history", "writing-steps"),
  Train: docs("models", "evaluation", "decisions", "importing", "projects"),
  Ship: docs("shipping", "model-file", "databases"),
  Examples: examples,
  About: [...docs("limits", "performance", "architecture"), "CONTRIBUTING.md"],
};

const manualSidebar = Object.entries(SECTIONS).map(([text, paths]) => ({
  text,
  items: paths.map((path) => ({ text: titleOf(path), link: `/${placeOf(path)}` })),
}));
const libraries = documentedSubpaths.map(({ name }) => name).filter((name) => !name.includes("/"));
const referenceSidebar = [
  { text: "All topics", link: "/reference/" },
  ...topicsBySection.map(({ section, topics }) => ({
    text: section,
    items: topics.map(({ title, page }) => ({ text: title, link: `/reference/${page}` })),
  })),
  {
    text: "Packages",
    items: libraries.map((name) => ({ text: `@munge/${name}`, link: `/reference/${name}` })),
  },
];

export default defineConfig({
  title: "Munge",
  description: JSON.parse(read("package.json")).description,
  lang: "en-GB",
  srcDir: PAGES,
  outDir: HTML,
  cacheDir: "out/cache",
  head: [["link", { rel: "icon", href: "data:," }]],
  markdown: {
    // Headings get the anchors that they have in the repository.
    anchor: { slugify: (text) => slug(text) },
    // Those of the reference name their own. The brackets are unusual, so that braces are only text.
    attrs: { leftDelimiter: "%{", rightDelimiter: "}%" },
    // Results are shown in comments, which the usual dark theme makes faint.
    theme: { light: "github-light-default", dark: "github-dark-default" },
  },
  vite: { build: { chunkSizeWarningLimit: 2000 } },
  themeConfig: {
    nav: [
      { text: "Manual", link: "/start", activeMatch: "^/(?!reference/)." },
      { text: "Reference", link: "/reference/", activeMatch: "^/reference/" },
    ],
    sidebar: { "/reference/": referenceSidebar, "/": manualSidebar },
    outline: [2, 3],
    search: { provider: "local", options: { detailedView: true } },
  },
});
