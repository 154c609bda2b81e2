/** Markup that is ours. Anything else that goes into a page is text. */
export class Html {
  constructor(readonly source: string) {}
}

type Content = Html | string | number | boolean | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Html) return content.source;
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === undefined || content === false) return "";
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template that escapes whatever is put into it. */
export function html(parts: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(parts.map((part, i) => part + render(contents[i])).join(""));
}

export function tableOf(head: readonly Content[], rows: readonly (readonly Content[])[]): Html {
  const body = rows.map(
    ([first, ...rest]) =>
      html`<tr><th scope="row">${first}</th>${rest.map((cell) => html`<td>${cell}</td>`)}</tr>`,
  );
  return html`<div class="scroll"><table><thead><tr>${head.map((cell) => html`<th scope="col">${cell}</th>`)}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function figure(title: string, note: string, body: Content): Html {
  return html`<figure><figcaption><b>${title}</b> ${note}</figcaption>${body}</figure>`;
}

export function brief(value = Number.NaN): string {
  if (Number.isNaN(value)) return "–";
  const size = Math.abs(value);
  if (size >= 1000 && size < 1e15) return Math.round(value).toLocaleString("en");
  return size >= 0.01 && size < 1
    ? value.toFixed(3)
    : String(Number(value.toPrecision(size < 0.01 ? 2 : 4)));
}

/** Labelled bars. They are not a plot, so that long names wrap on a narrow screen. */
export function bars(
  entries: readonly (readonly [string, number])[],
  write: (value: number) => string,
): Html {
  const longest = Math.max(...entries.map(([, value]) => Math.abs(value))) || 1;
  const rows = entries.map(([name, value]) => {
    const width = ((100 * Math.abs(value)) / longest).toFixed(1);
    return html`<span>${name}</span><span><i class="${value < 0 ? "against" : "for"}" style="width:${width}%"></i></span><span>${write(value)}</span>`;
  });
  return html`<div class="bars">${rows}</div>`;
}

export const percent = (share: number) =>
  `${(100 * share).toFixed(share > 0 && share < 0.1 ? 1 : 0)}%`;
