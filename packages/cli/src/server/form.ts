import { createHash } from "node:crypto";
import { SCRIPT } from "./form-script.ts";

const STYLE = `
body { max-width: 1120px; margin: 32px auto; padding: 0 16px; color: #1d2530; font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 26px; line-height: 1.25; }
h2 { margin: 18px 0 0; font-size: 16px; }
#about, .note, small { color: #566170; }
#login { max-width: 320px; }
main { display: grid; grid-template-columns: minmax(0, 1fr); gap: 20px 32px; align-items: start; }
#fields { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 200px), 1fr)); gap: 12px 20px; align-items: end; }
input, select { display: block; box-sizing: border-box; width: 100%; height: 38px; padding: 0 9px; color: inherit; background: white; border: 1px solid #9aa4b1; border-radius: 6px; font: inherit; text-overflow: ellipsis; scroll-margin-bottom: 72px; }
[aria-invalid="true"] { border-color: #b42318; outline: 1px solid #b42318; }
.actions { position: sticky; bottom: 0; padding: 12px 0; background: white; }
button { padding: 8px 22px; color: white; background: #2563a8; border: 0; border-radius: 6px; font: inherit; cursor: pointer; }
#result { display: block; padding: 14px 16px; background: #f3f6fa; border-radius: 8px; scroll-margin: 16px; }
#result:empty { display: none; }
#result.stale > * { opacity: 0.45; }
#result p { margin: 0; }
#result .fact { font-size: 20px; font-weight: 600; }
#result .note + .fact { margin-top: 10px; }
.note, small { display: block; font-size: 13px; }
.bad { color: #b42318; }
table { width: 100%; margin-top: 6px; border-collapse: collapse; }
th { padding: 4px 8px 4px 0; font-weight: 400; line-height: 1.25; text-align: left; }
.track { width: 28%; padding: 0; }
.signed { background: linear-gradient(#9aa4b1, #9aa4b1) center / 1px 100% no-repeat; }
.bar { height: 12px; background: #2563a8; }
.down { background: #c2660a; }
.number { width: 1%; padding-left: 8px; font-variant-numeric: tabular-nums; text-align: right; white-space: nowrap; }
@media (min-width: 760px) {
  main { grid-template-columns: minmax(0, 1fr) 380px; }
  #result { position: sticky; top: 16px; max-height: calc(100vh - 60px); overflow-y: auto; }
}
`;

/** A page on which to try the model by hand. It holds nothing of the model, so it needs no token. */
export const FORM = `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Munge</title><style>${STYLE}</style></head>
<body><h1 id="title">Munge</h1><p id="about"></p><main>
<form id="login" hidden><label>Token<input id="token" type="password" autocomplete="off"></label><div class="actions"><button>Open</button></div></form>
<form id="row" hidden><div id="fields"></div><div class="actions"><button>Predict</button></div></form>
<div id="result" role="status"></div></main><script>${SCRIPT}</script></body></html>`;

const hashOf = (text: string) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

/** The content security policy of the form: only its own script and style may run. */
export const FORM_POLICY = `default-src 'none'; connect-src 'self'; script-src ${hashOf(SCRIPT)}; style-src ${hashOf(STYLE)}; frame-ancestors 'none'`;
