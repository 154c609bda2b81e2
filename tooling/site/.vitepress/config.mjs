import { slug } from "github-slugger";
import { defineConfig } from "vitepress";
import { examples, HTML, PAGES, placeOf, publicSubpaths, read } from "../layout.mjs";

const docs = (...names) => names.map((name) => `docs/${name}.md`);

const SECTIONS = {
  Start: docs("start", "install", "idea", "coming-from"),
  Prepare: docs("data", "files", "steps", "bits", "writing-steps"),
  Train: docs("models", "evaluation", "projects"),
  Ship: docs("shipping", "model-file", "databases"),
  Examples: examples,
  About: docs("limits", "performance", "architecture"),
};

const manualSidebar = Object.entries(SECTIONS).map(([text, paths]) => ({
  text,
  items: paths.map((path) => ({ text: /^# (.*)/m.exec(read(path))[1], link: `/${placeOf(path)}` })),
}));
const referenceSidebar = [
  {
    text: "Reference",
    link: "/reference/",
    items: publicSubpaths.map(({ name }) => ({
      text: `@munge/${name}`,
      link: `/reference/${name}`,
    })),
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
    // Headings get the anchors that they have in the repository, and braces are only text.
    anchor: { slugify: (text) => slug(text) },
    attrs: { disable: true },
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
    search: {
      provider: "local",
      options: {
        detailedView: true,
        // An export or a method is one result, and not one more for each "Parameters" and "Returns" under it.
        _render(text, env, markdown) {
          const html = markdown.render(text, env);
          if (env.frontmatter?.search === false) return "";
          return html.replace(
            /<h([46])\b[^>]*>(.*?)<a class="header-anchor".*?<\/h\1>/g,
            "<p>$2</p>",
          );
        },
      },
    },
  },
});
