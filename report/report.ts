/** Makes the report of a run. It knows no method: what it draws follows from the axes of the results. */

import type { ReportFiles } from "../coordinator/store/report-files.js";
import { plural } from "../core/job/errors.js";
import { valueAt } from "../core/job/paths.js";
import { descriptionOf } from "../core/study/document.js";
import type { Nested, ResultDocument } from "../core/study/format.js";
import type { Study } from "../core/study/resolve.js";
import { messageOf } from "../proto/halt.js";
import { drawBars } from "./charts/bars.js";
import type { Chart } from "./charts/chart.js";
import { drawCurves } from "./charts/curves.js";
import { drawHeatMap } from "./charts/heat-map.js";
import { chartsOf } from "./choose.js";
import { describePlace } from "./dimensions.js";
import { type Figure, type Page, pageOf } from "./page.js";
import { potentialCharts } from "./potentials.js";
import { combinations, finalOf, type Points, pointsOf, sizeOf, sliceOf, spread, tablesOf } from "./table.js";
import { shortened, toYaml, withError } from "./wording.js";

const MOST = { models: 3, values: 12, warnings: 30, jobCharacters: 50_000, plotCharacters: 4_000_000 };

function figuresOf(charts: readonly Chart[], taken: Set<string>): Figure[] {
  return charts.map((chart) => {
    const stem = chart.title.replace(/[^\w-]+/g, "_").slice(0, 80);
    let file = `${stem}.svg`;
    for (let number = 2; taken.has(file); number++) file = `${stem}.${number}.svg`;
    taken.add(file);
    return {
      file,
      isInTime: "xLabel" in chart && chart.xLabel === "time",
      svg: chart.kind === "curves" ? drawCurves(chart) : chart.kind === "bars" ? drawBars(chart) : drawHeatMap(chart),
    };
  });
}

/** Of the first, the last and the middle one of the models that a scan has. */
function potentialsOf({ points }: Study): Chart[] {
  const distinct = [
    ...new Map(points.toReversed().map((point) => [JSON.stringify(point.job.spec.model), point])).values(),
  ];
  const chosen = spread(distinct.length, MOST.models).map((k) => distinct[k]);
  return points
    .filter((point) => chosen.includes(point))
    .flatMap(({ job, label }) => potentialCharts(job, distinct.length > 1 ? label : ""));
}

function valuesOf(name: string, result: Points): Page["values"] {
  return tablesOf(finalOf(result) ?? result).flatMap((table) => {
    const size = sizeOf(table.dimensions);
    if (size === 0 || size > MOST.values) return [];
    const cells = combinations(table.dimensions, size).flatMap((choice): [string, string][] => {
      const value = sliceOf(table, choice)();
      return value ? [[choice.map((place) => describePlace(...place)).join(", "), withError(value)]] : [];
    });
    return [{ name, cells }];
  });
}

const isNothing = (nested: Nested): boolean => (Array.isArray(nested) ? nested.every(isNothing) : !nested);

function papersOf(study: Study | undefined): Page["papers"] {
  const methods = new Map(study?.points.map(({ job }) => [job.method.name, job.method.citation]));
  return [...new Set(methods.values())].map((citation) => ({
    citation,
    methods: [...methods].flatMap(([name, cited]) => (cited === citation ? name : [])).join(", "),
  }));
}

function factsOf(job: ResultDocument["job"], study: Study | undefined): string[] {
  const specs = study?.points.map((point) => point.job.spec) ?? [job];
  const all = (...path: string[]): string =>
    shortened([...new Set(specs.map((spec) => valueAt(spec, path)))].join(", "), 100);
  const labelled = {
    method: all("method", "name"),
    model: all("model", "name"),
    temperature: all("temperature"),
    beta: all("beta"),
  };
  return [
    ...Object.entries(labelled).flatMap(([label, value]) => (value ? `${label} ${value}` : [])),
    ...(specs.length > 1 ? [`a scan of ${plural(specs.length, "point")}`] : []),
  ];
}

function jobText(job: ResultDocument["job"]): string {
  const json = JSON.stringify(job);
  return json.length <= MOST.jobCharacters ? toYaml(job) : `${shortened(json, 2000)}\n\nThe whole job is in run.json.`;
}

/**
 * Draws the potentials at once, and returns the function that makes the report of a result. `progress` is given for an
 * unfinished run. Without a study there are no potentials and no papers.
 */
export function reporter(study: Study | undefined): (document: ResultDocument, progress?: string) => ReportFiles {
  const [taken, omissions] = [new Set<string>(), [] as string[]];
  /** One plot that cannot be drawn does not cost the others. */
  const attempt = (name: string, charts: () => Chart[]): Figure[] => {
    try {
      return figuresOf(charts(), taken);
    } catch (error) {
      omissions.push(`${name} could not be drawn: ${messageOf(error)}`);
      return [];
    }
  };
  const potentials = study ? attempt("The potential", () => potentialsOf(study)) : [];
  return ({ job, results, warnings, version }, progress) => {
    const [figures, values, zeros, unseen]: [Figure[], Page["values"][number][], string[], string[]] = [[], [], [], []];
    for (const [name, stored] of Object.entries(results)) {
      const result = pointsOf(stored, job);
      values.push(...valuesOf(name, result));
      const size = figures.reduce((sum, { svg }) => sum + svg.source.length, 0);
      if (result.points.every((point) => !point || isNothing(point.mean)) && stored.axes.length > 0) zeros.push(name);
      else if (size > MOST.plotCharacters) unseen.push(name);
      else figures.push(...attempt(name, () => chartsOf(name, result, descriptionOf(name, stored).plot)));
    }
    // What a scan was made for comes first.
    if (job.scan) figures.sort((a, b) => Number(a.isInTime) - Number(b.isInTime));
    const html = pageOf({
      title: typeof job.title === "string" && job.title.trim() ? shortened(job.title, 1000) : "diabat report",
      facts: factsOf(job, study),
      progress,
      warnings: [
        ...warnings.slice(0, MOST.warnings),
        ...(warnings.length > MOST.warnings ? [`result.json has ${warnings.length - MOST.warnings} more.`] : []),
      ],
      values,
      results: figures,
      potentials,
      omissions: [
        ...omissions,
        ...(zeros.length > 0 ? [`Not drawn, being 0 or undefined throughout: ${zeros.join(", ")}.`] : []),
        ...(unseen.length > 0 ? [`Not drawn, to keep this file small: ${unseen.join(", ")}.`] : []),
      ],
      job: jobText(job),
      papers: papersOf(study),
      version,
    });
    return { html, plots: new Map([...figures, ...potentials].map(({ file, svg }) => [file, `${svg.source}\n`])) };
  };
}
