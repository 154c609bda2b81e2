/** The report's style sheet. */
export const STYLE = `
:root { color-scheme: light; color: #1d2530; background: #f5f6f8; font: 15px/1.5 system-ui, sans-serif; }
body { max-width: 940px; margin: 0 auto; padding: 32px 16px; overflow-wrap: anywhere; }
header { padding: 0 4px; }
h1 { margin: 0; font-size: 28px; line-height: 1.2; }
h2 { margin: 0; font-size: 19px; }
h3 { margin: 0; font-size: 15px; }
p, figcaption, dt, small, summary, .steps ul { color: #566170; }
p { margin: 4px 0 16px; }
section { margin: 20px 0; padding: clamp(14px, 3vw, 26px); background: white; border: 1px solid #e1e5ea; border-radius: 10px; }
.cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(128px, 1fr)); gap: 10px; margin: 0 0 22px; }
.cards div { padding: 10px 12px; background: #f1f5fa; border-radius: 8px; }
dt { font-size: 13px; }
dd { margin: 0; font-size: 23px; font-weight: 600; line-height: 1.25; }
small { display: block; font-size: 13px; font-weight: 400; }
.pair { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 320px), 1fr)); gap: 14px 32px; }
figure { margin: 0; min-width: 0; }
figcaption { margin-bottom: 4px; font-size: 13px; }
section > .pair { margin-bottom: 8px; }
section > .pair figure { display: grid; grid-row: span 3; grid-template-rows: subgrid; row-gap: 0; }
figcaption b { color: #1d2530; }
svg { display: block; width: 100%; height: auto; }
.key { display: flex; flex-wrap: wrap; gap: 2px 14px; margin: 0; font-size: 13px; }
.key i { display: inline-block; width: 10px; height: 10px; margin-right: 5px; border-radius: 2px; }
.scroll { overflow-x: auto; background: linear-gradient(to left, white 40%, transparent) right / 40px 100% no-repeat local, linear-gradient(to left, #1d253040, transparent) right / 12px 100% no-repeat; }
table { width: 100%; border-collapse: collapse; font-size: 14px; overflow-wrap: normal; }
th, td { padding: 5px 8px; text-align: right; border-bottom: 1px solid #e9ecf0; }
th { font-weight: 600; }
th:first-child { text-align: left; }
td, .bars { font-variant-numeric: tabular-nums; }
details { margin-top: 8px; }
summary { cursor: pointer; font-size: 13px; }
.bars { display: grid; grid-template-columns: fit-content(50%) 1fr auto; gap: 3px 10px; align-items: center; font-size: 14px; }
.bars span:nth-child(3n) { text-align: right; white-space: nowrap; }
.bars i { display: block; min-width: 1px; height: 11px; background: #2563a8; border-radius: 2px; }
.bars .against { background: #d9772b; }
.alert { padding: 10px 12px; color: #1d2530; background: #fdf3e7; border-left: 4px solid #d9772b; border-radius: 4px; }
.wide { grid-column: 1 / -1; }
.many { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 250px), 1fr)); gap: 20px 28px; margin: 22px 0 12px; }
.many .bars, .errors .bars { font-size: 12px; }
.many figcaption { min-height: 3em; }
.many figcaption b { display: block; }
.bars small { display: inline; font-size: inherit; }
.slices h3 { margin-top: 18px; }
.slices td, .slices small { white-space: nowrap; }
.slices small { font-size: 12px; }
.slices tbody th { min-width: 7em; overflow-wrap: anywhere; }
.slices tbody th, .slices thead th:first-child { position: sticky; left: 0; background: white; }
.worse { color: #a8480b; font-weight: 600; }
.errors { margin: 0; padding: 0; list-style: none; }
.errors li { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 320px), 1fr)); gap: 4px 32px; align-items: start; padding: 10px 0; border-top: 1px solid #e9ecf0; }
.errors p { margin: 0; font-size: 13px; }
.errors .bars { grid-template-columns: 55% 1fr 5.6em; }
.trials .scroll { max-height: 436px; overflow-y: auto; }
.trials thead th { position: sticky; top: 0; background: white; }
.steps { margin: 0; padding-left: 22px; }
.steps > li { padding: 14px 0; border-top: 1px solid #e9ecf0; }
.steps ul { margin: 2px 0 0; padding: 0; list-style: none; font-size: 13px; }
.aside { margin: 10px 0 0; font-size: 13px; }
.change { margin-top: 14px; }
.change .bars { font-size: 12px; }
.change figure:first-child i { background: #9aa4b1; }
@media print { :root { background: white; } figure, .errors li { break-inside: avoid; } .trials .scroll { max-height: none; } }
`;
