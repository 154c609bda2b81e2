/** Markup that is ours. Anything else that goes into a page is text. */
export class Html {
  constructor(readonly source: string) {}
}

export type Content = Html | string | number | boolean | undefined | readonly Content[];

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

/** A table in which the first cell of each row is its heading. */
export function tableOf(head: readonly Content[], rows: readonly (readonly Content[])[]): Html {
  const body = rows.map(
    ([first, ...rest]) =>
      html`<tr><th scope="row">${first}</th>${rest.map((cell) => html`<td>${cell}</td>`)}</tr>`,
  );
  return html`<div class="scroll"><table><thead><tr>${head.map((cell) => html`<th scope="col">${cell}</th>`)}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** A plot or a table, under a bold title and a note. */
export function figure(title: string, note: string, body: Content, width?: "wide"): Html {
  return html`<figure${width && html` class="${width}"`}><figcaption><b>${title}</b> ${note}</figcaption>${body}</figure>`;
}

/** Labelled bars. They are not a plot, so that long names wrap on a narrow screen. */
export function bars(
  entries: readonly (readonly [string, number])[],
  format: (value: number) => string,
): Html {
  const longest = Math.max(...entries.map(([, value]) => Math.abs(value))) || 1;
  const rows = entries.map(([name, value]) => {
    const width = ((100 * Math.abs(value)) / longest).toFixed(1);
    return html`<span>${name}</span><span><i class="${value < 0 ? "against" : "for"}" style="width:${width}%"></i></span><span>${format(value)}</span>`;
  });
  return html`<div class="bars">${rows}</div>`;
}

/** Labelled bars that go left or right from 0. */
export function signedBars(
  entries: readonly (readonly [Content, number])[],
  format: (value: number) => string,
): Html {
  const values = entries.map(([, value]) => value);
  const low = Math.min(0, ...values);
  const span = Math.max(0, ...values) - low || 1;
  const percent = (length: number) => ((100 * length) / span).toFixed(1);
  const rows = entries.map(([name, value]) => {
    const place = `margin-left:${percent(Math.min(0, value) - low)}%;width:${percent(Math.abs(value))}%`;
    return html`<span>${name}</span><span><i class="${value < 0 ? "against" : "for"}" style="${place}"></i></span><span>${format(value)}</span>`;
  });
  return html`<div class="bars">${rows}</div>`;
}
