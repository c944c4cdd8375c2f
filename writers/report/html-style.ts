import { DARK } from "./palette.js";

/** It holds no character that markup escapes. */
export const STYLE: string = `
:root { color-scheme: light dark; --page: #fff; --ink: #1d232b; --soft: #566170; --rule: #dde1e6; --panel: #f4f6f8;
  --link: #1f62b0; --warn: #b45309; --warn-page: #fff6e5 }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #14181d; --ink: #e3e7ec; --soft: #a1abb8; --rule: #303842; --panel: #1d232b;
    --link: #6fb1ff; --warn: #f0b35a; --warn-page: #2b2314 }
  ${DARK.map((color, i) => `.c${i} { color: ${color} }`).join(" ")}
}
body { margin: 0 auto; padding: 2rem 1rem 4rem; max-width: 50rem; background: var(--page); color: var(--ink);
  font: 16px/1.5 system-ui, Helvetica, Arial, sans-serif; overflow-wrap: break-word; -webkit-text-size-adjust: 100% }
h1 { margin: 0; font-size: 2rem; line-height: 1.2 }
h2 { margin: 2.5rem 0 .75rem; padding-bottom: .25rem; border-bottom: 1px solid var(--rule); font-size: 1.35rem }
h3 { margin: 1.75rem 0 .5rem; font-size: 1.08rem }
h1, p, td { white-space: pre-line }
p { margin: .6rem 0 }
header p, figcaption { color: var(--soft) }
nav { display: flex; flex-wrap: wrap; gap: .2rem 1.1rem; margin-top: 1rem; font-size: .9rem }
a { color: var(--link); text-decoration: none; max-width: 100% }
a:hover { text-decoration: underline }
.warning { padding: .6rem .9rem; border-left: 4px solid var(--warn); background: var(--warn-page) }
.table { margin: .75rem 0; overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-size: .92rem; font-variant-numeric: tabular-nums }
th, td { padding: .35rem 1rem .35rem 0; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top }
th:last-child, td:last-child { padding-right: 0 }
th { color: var(--soft); font-weight: 600 }
tbody th { width: 28%; font-weight: 400 }
tbody th + td:last-child, .long { overflow-wrap: anywhere }
.number { text-align: right }
td.number { white-space: nowrap }
pre { padding: .8rem; white-space: pre-wrap; overflow-wrap: anywhere; border-radius: 4px; background: var(--panel); font-size: .82rem }
figure { margin: 1.5rem 0; break-inside: avoid }
figcaption { margin-top: .3rem; font-size: .88rem }
.plot { display: block; width: 100%; overflow: visible; font-size: 12px }
.square { max-width: 340px; aspect-ratio: 1 }
.pairs { display: grid; grid-template-columns: repeat(auto-fill, minmax(300px, 1fr)) }
.legend { display: flex; margin: -8px 0 6px; flex-wrap: wrap; gap: 0 1rem; font-size: 13px }
.legend svg { margin-right: 4px; vertical-align: -1px }
@media (max-width: 640px) {
  body { padding: 1.25rem .75rem 3rem }
  h1 { font-size: 1.6rem }
  table { font-size: .85rem }
  th, td { padding-right: .6rem }
  .wide { display: none }
}
`;
