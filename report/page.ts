/** report.html. It has no script and refers to nothing outside itself. */

import { PLOT_FOLDER, SIGNATURE } from "../coordinator/store/report-files.js";
import type { Finals } from "./finals.js";
import { type Content, Markup, markup } from "./markup.js";
import { typeset } from "./wording.js";

export interface Figure {
  readonly file: string;
  readonly title: string;
  readonly isSecondary: boolean;
  readonly svg: Markup;
}

interface Values {
  readonly name: string;
  readonly label: string;
  /** Such as "at t = 200 fs". */
  readonly when: string;
  readonly rows: readonly (Finals & { readonly point: string })[];
}

export interface Section {
  readonly figures: readonly Figure[];
  readonly values: readonly Values[];
  /** What is not drawn, and why. */
  readonly omissions: readonly string[];
}

export interface Page {
  readonly title: string;
  readonly facts: readonly string[];
  /** How far an unfinished run has come. */
  readonly progress: string | undefined;
  readonly warnings: readonly string[];
  /** The name of the first result. */
  readonly answer: string;
  readonly lead: Section;
  /** The first row is the heading. */
  readonly ranking:
    | { readonly reference: string; readonly result: string; readonly rows: readonly string[][] }
    | undefined;
  readonly more: Section;
  readonly diagnostics: Section;
  readonly potentials: readonly Figure[];
  readonly job: string;
  readonly papers: readonly { readonly methods: string; readonly citation: string }[];
  readonly version: string;
}

/** More warnings than this fold away, so that they do not bury the answer. */
const OPEN_WARNINGS = 3;

const STYLE = `
body { margin: 0; background: #f4f6f8; color: #1f2933; font: 15px/1.5 system-ui, Helvetica, Arial, sans-serif; overflow-wrap: anywhere }
main { max-width: 1160px; margin: 0 auto; padding: 28px clamp(8px, 2vw, 20px) 48px }
h1 { margin: 0 0 4px; font-size: clamp(20px, 4vw, 26px); line-height: 1.25 }
h2 { margin: 32px 0 8px; font-size: 18px }
summary { cursor: pointer }
main > details > summary { margin: 28px 0 8px; font-size: 18px; font-weight: bold }
p { margin: 4px 0 10px }
a { color: #0072b2 }
.faint, .cells span, figcaption a, footer { color: #5c6773; font-weight: normal }
.card, figure, pre { margin: 0; border: 1px solid #dde2e7; border-radius: 6px; background: #fff }
.card, pre { margin: 14px 0; padding: 10px 16px; overflow-x: auto }
.alert { border-color: #e8c574; background: #fff8e6 }
.answer { font-size: 19px }
ul { margin: 2px 0; padding-left: 20px }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 350px), 1fr)); gap: 14px; margin: 14px 0 }
.lead .plots { grid-template-columns: repeat(auto-fill, minmax(min(100%, 440px), 1fr)) }
figure { padding: 6px; break-inside: avoid }
figure > svg { display: block; width: 100%; height: auto }
figcaption { display: flex; justify-content: space-between; align-items: baseline; gap: 12px; padding: 2px 8px; font-weight: 600 }
figcaption a { flex: none; font-size: 12px }
table { border-collapse: collapse }
th, td { padding: 4px clamp(10px, 2.5vw, 28px) 4px 0; text-align: left; overflow-wrap: break-word }
tr > :last-child { padding-right: 0 }
tr + tr, .value + .value { border-top: 1px solid #eef1f4 }
.value { display: flex; flex-wrap: wrap; gap: 0 20px; padding: 5px 0 }
.value > :first-child { flex: 0 1 300px }
.value > :last-child { flex: 1 1 420px }
.line, .cells { display: flex; flex-wrap: wrap; column-gap: 18px }
.cells { flex: 1 1 240px }
.cells, table { font-variant-numeric: tabular-nums }
.point, .cells > * { min-width: min(100%, 150px) }
pre { font-size: 13px; line-height: 1.4; white-space: pre-wrap }
footer { margin-top: 28px; font-size: 13px }
@media (max-width: 560px) { table { font-size: 13px } .point { width: 100%; font-style: italic } .cells > * { min-width: 130px } }
@media print { body { background: none } figcaption a { display: none } }
`;

function plots(figures: readonly Figure[]): Content {
  const drawn = figures.map(
    ({ file, title, svg }) =>
      markup`<figure><figcaption><span>${title}</span><a href="${PLOT_FOLDER}/${file}">SVG</a></figcaption>${svg}</figure>\n`,
  );
  return figures.length > 0 && markup`<div class="plots">\n${drawn}</div>`;
}

const items = (texts: readonly Content[]): Markup => markup`<ul>${texts.map((text) => markup`<li>${text}</li>`)}</ul>`;

function valueTable(values: readonly Values[], style = ""): Content {
  const entries = values.map(({ name, label, when, rows }) => {
    const lines = rows.map(({ point, cells, rest }) => {
      const numbers = cells.map(
        ([place, value]) => markup`<div>${place && markup`<span>${place}:</span> `}${typeset(value)}</div>`,
      );
      return markup`<div class="line">${point && markup`<div class="point">${point}</div>`}<div class="cells">${numbers}${rest && markup`<span>${rest} in ${name}.csv</span>`}</div></div>`;
    });
    return markup`<div class="value"><div><b title="${name}">${label}</b> <span class="faint">${when}</span></div><div>${lines}</div></div>\n`;
  });
  return values.length > 0 && markup`<div class="card ${style}">\n${entries}</div>`;
}

const isEmpty = ({ figures, values, omissions }: Section): boolean =>
  figures.length + values.length + omissions.length === 0;

const body = ({ figures, values, omissions }: Section): Content => [
  plots(figures),
  valueTable(values),
  omissions.length > 0 && markup`<div class="faint">${items(omissions)}</div>`,
];

function rankingTable({ ranking }: Page): Content {
  if (!ranking) return undefined;
  const [heading, ...rows] = ranking.rows;
  return markup`<div class="card"><b>Against ${ranking.reference}</b> <span class="faint">${ranking.result}, wherever both methods give it</span>
<table><tr>${heading.map((cell) => markup`<th>${cell}</th>`)}</tr>
${rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`)}</table></div>`;
}

/** An answer that is a number, as a rate is, stands above the plots. */
function leadOf(page: Page): Content {
  const { figures, values } = page.lead;
  const count = values[0]?.name === page.answer && !values[0].when && figures[0]?.file !== `${page.answer}.svg` ? 1 : 0;
  const split = page.ranking ? 2 : 0;
  const parts = [
    plots(figures.slice(0, split)),
    rankingTable(page),
    body({ ...page.lead, figures: figures.slice(split), values: values.slice(count) }),
  ];
  return markup`<section class="lead">${valueTable(values.slice(0, count), "answer")}${parts}</section>
<p class="faint">Bands, bars and ± are one standard error of the sampling, and leave out the errors of the time step and the method. A number with no unit is in atomic units (a.u.). The CSV files have every number.</p>`;
}

function warningsOf({ warnings }: Page): Content {
  const rest = warnings.slice(OPEN_WARNINGS);
  const folded = rest.length > 0 && markup`<details><summary>More warnings</summary>${items(rest)}</details>`;
  return (
    warnings.length > 0 &&
    markup`<div class="card alert"><b>Warnings</b>${items(warnings.slice(0, OPEN_WARNINGS))}${folded}</div>`
  );
}

export function pageOf(page: Page): string {
  const { title, progress, lead, more, diagnostics, potentials, papers } = page;
  return markup`<!doctype html>
<html lang="en" ${new Markup(SIGNATURE)}>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body><main>
<h1>${title}</h1>
<p class="faint">${page.facts.join(" · ")}</p>
${progress !== undefined && markup`<div class="card alert"><b>This run is not finished:</b> ${progress}. ${isEmpty(lead) ? "There is no estimate yet." : "The results are an estimate from the work saved so far."}</div>`}
${warningsOf(page)}
${!isEmpty(lead) && leadOf(page)}
${!isEmpty(more) && markup`<h2>More results</h2>\n${body(more)}`}
${potentials.length > 0 && markup`<h2>Potentials</h2>\n${plots(potentials)}`}
${!isEmpty(diagnostics) && markup`<details><summary>Diagnostics</summary>\n${body(diagnostics)}</details>`}
<details><summary>Job</summary>
<p class="faint">With every default filled in, in atomic units.</p>
<pre>${page.job}</pre></details>
${papers.length > 0 && markup`<h2>Papers to cite</h2>\n<div class="card">${items(papers.map(({ methods, citation }) => markup`<b>${methods}</b>: ${citation}`))}</div>`}
<footer>Computed by diabat ${page.version}</footer>
</main></body>
</html>
`.source;
}
