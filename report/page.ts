/** report.html. It has no script and refers to nothing outside itself. */
import { PLOT_FOLDER, SIGNATURE } from "../coordinator/store/report-files.js";
import { type Content, Markup, markup } from "./markup.js";

export interface Figure {
  readonly file: string;
  readonly svg: Markup;
  readonly isInTime: boolean;
}

export interface Page {
  readonly title: string;
  readonly facts: readonly string[];
  /** How far an unfinished run has come. */
  readonly progress: string | undefined;
  readonly warnings: readonly string[];
  /** A name, and its numbers with their labels. */
  readonly values: readonly { readonly name: string; readonly cells: readonly (readonly [string, string])[] }[];
  readonly results: readonly Figure[];
  readonly potentials: readonly Figure[];
  /** What could not be drawn, and why. */
  readonly omissions: readonly string[];
  readonly job: string;
  readonly papers: readonly { readonly methods: string; readonly citation: string }[];
  readonly version: string;
}

const STYLE = `
body { margin: 0; background: #f4f6f8; color: #1f2933; font: 15px/1.5 system-ui, Helvetica, Arial, sans-serif }
main { max-width: 1100px; margin: 0 auto; padding: 28px 20px 48px }
h1 { margin: 0 0 4px; font-size: 26px; line-height: 1.25; overflow-wrap: anywhere }
h2 { margin: 32px 0 8px; font-size: 18px }
p { margin: 4px 0 10px }
a { color: #0072b2 }
.faint, td span, figcaption a, footer { color: #66717e }
.card, figure, pre { margin: 0; border: 1px solid #dde2e7; border-radius: 6px; background: #fff }
.card, pre { padding: 10px 16px; overflow-x: auto }
.alert { margin-top: 14px; border-color: #e8c574; background: #fff8e6; overflow-wrap: anywhere }
ul { margin: 2px 0; padding-left: 20px }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 440px), 1fr)); gap: 16px }
figure { position: relative; padding: 4px; break-inside: avoid }
figure > svg { display: block; width: 100%; height: auto }
figcaption { position: absolute; top: 10px; right: 14px; font-size: 12px }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 4px 22px 4px 0; text-align: left; vertical-align: top }
tr + tr { border-top: 1px solid #eef1f4 }
th { width: 1%; font-weight: 600; white-space: nowrap }
td div { display: inline-block; min-width: 170px; margin-right: 16px }
pre { font-size: 13px; line-height: 1.4 }
footer { margin-top: 28px; font-size: 13px }
@media print { body { background: none } figcaption { display: none } }
`;

function plots(figures: readonly Figure[]): Content {
  const drawn = figures.map(
    ({ file, svg }) =>
      markup`<figure>${svg}<figcaption><a href="${PLOT_FOLDER}/${file}">SVG</a></figcaption></figure>\n`,
  );
  return figures.length > 0 && markup`<div class="plots">\n${drawn}</div>`;
}

const items = (texts: readonly Content[]): Markup => markup`<ul>${texts.map((text) => markup`<li>${text}</li>`)}</ul>`;

export function pageOf(page: Page): string {
  const { title, progress, warnings, values, results, potentials, omissions, papers } = page;
  const rows = values.map(
    ({ name, cells }) =>
      markup`<tr><th>${name}</th><td>${cells.map(([label, value]) => markup`<div>${label && markup`<span>${label}:</span> `}${value}</div>`)}</td></tr>\n`,
  );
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
${progress !== undefined && markup`<div class="card alert"><b>This run is not finished:</b> ${progress}. ${results.length + values.length > 0 ? "The results are an estimate from the work saved so far." : "There is no estimate yet."}</div>`}
${warnings.length > 0 && markup`<div class="card alert"><b>Warnings</b>${items(warnings)}</div>`}
${results.length + values.length > 0 && markup`<h2>Results</h2>\n<p class="faint">In atomic units, unless an axis names another. Bands and bars are one standard error of the sampling, and leave out the errors of the time step and the method. The CSV files have every number.</p>`}
${plots(results)}
${omissions.length > 0 && markup`<div class="faint">${items(omissions)}</div>`}
${rows.length > 0 && markup`<h2>Values</h2>\n<p class="faint">At the final time, where they depend on it.</p><div class="card"><table>\n${rows}</table></div>`}
${potentials.length > 0 && markup`<h2>Potentials</h2>\n${plots(potentials)}`}
<h2>Job</h2>
<p class="faint">With every default filled in.</p>
<pre>${page.job}</pre>
${papers.length > 0 && markup`<h2>Papers to cite</h2>\n<div class="card">${items(papers.map(({ methods, citation }) => markup`<b>${methods}</b>: ${citation}`))}</div>`}
<footer>Computed by diabat ${page.version}</footer>
</main></body>
</html>
`.source;
}
