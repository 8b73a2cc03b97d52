/** Makes the report of a run. It knows no method: what it draws follows from the axes of the results. */

import { mapPaced } from "../coordinator/paced.js";
import type { ReportFiles } from "../coordinator/store/report-files.js";
import { plural } from "../core/job/errors.js";
import { valueAt } from "../core/job/paths.js";
import type { ResultDocument } from "../core/study/format.js";
import type { Presentation } from "../core/study/presentation.js";
import type { Study } from "../core/study/resolve.js";
import { messageOf } from "../proto/halt.js";
import { drawBars } from "./charts/bars.js";
import type { Chart } from "./charts/chart.js";
import { drawCurves } from "./charts/curves.js";
import { drawHeatMap } from "./charts/heat-map.js";
import { chartsOf } from "./choose.js";
import { methodOf } from "./dimensions.js";
import { describePoint, fewPoints, finalsAt } from "./finals.js";
import { fitCharts } from "./fits.js";
import type { Tier } from "./order.js";
import { type Figure, type Page, pageOf, type Section } from "./page.js";
import { potentialCharts } from "./potentials.js";
import { finalTimeOf, isInTime, spread } from "./table.js";
import type { Shown, View } from "./view.js";
import { labelWith, rankingRows, shortened, toYaml } from "./wording.js";

const MOST = { models: 3, points: 12, warnings: 30, jobCharacters: 50_000, plotCharacters: 4_000_000 };

function figuresOf(name: string, charts: readonly Chart[], taken: Set<string>): Figure[] {
  return charts.map((chart) => {
    const stem = name.replace(/[^\w-]+/g, "_").slice(0, 80);
    let file = `${stem}.svg`;
    for (let number = 2; taken.has(file); number++) file = `${stem}.${number}.svg`;
    taken.add(file);
    return {
      file,
      title: chart.title,
      isSecondary: chart.isSecondary ?? false,
      svg: chart.kind === "curves" ? drawCurves(chart) : chart.kind === "bars" ? drawBars(chart) : drawHeatMap(chart),
    };
  });
}

/** Of the first, the last and the middle one of the models that a scan has. */
function potentialsOf({ points }: Study, { units }: Presentation): Chart[] {
  const distinct = [
    ...new Map(points.toReversed().map((point) => [JSON.stringify(point.job.spec.model), point])).values(),
  ];
  const chosen = spread(distinct.length, MOST.models).map((k) => distinct[k]);
  return points
    .filter((point) => chosen.includes(point))
    .flatMap(({ job, label }) => potentialCharts(job, distinct.length > 1 ? label : "", units));
}

/** A row for each point, if the scan is small or compares methods. */
function valuesOf(result: Shown, { jobs }: View): Section["values"] {
  const points = fewPoints(jobs.map(methodOf), MOST.points);
  if (points.length < jobs.length) return [];
  const rows = points.flatMap((point) => {
    const finals = finalsAt(result, point);
    return finals?.cells.length ? { ...finals, point: describePoint(result.scan, point) } : [];
  });
  const when = result.points.some((point) => point && isInTime(point))
    ? `at ${finalTimeOf(result.points, result.units)}`
    : "";
  const label = result.dimension ? labelWith(result.label, result.unit) : result.label;
  return rows.length > 0 ? [{ name: result.name, label, when, rows }] : [];
}

const isNothing = ({ points }: Shown): boolean =>
  points.every(
    (point) => !point || !Array.prototype.some.call(point.mean, (value: number) => value && Number.isFinite(value)),
  );

/** What the page has of one result. */
interface Part extends Omit<Section, "omissions"> {
  readonly name: string;
  readonly tier: Tier;
  readonly whyNot?: string;
}

function sectionOf(parts: readonly Part[]): Section {
  const reasons = new Set(parts.flatMap(({ whyNot }) => whyNot ?? []));
  const named = (reason: string): string =>
    parts.flatMap(({ name, whyNot }) => (whyNot === reason ? name : [])).join(", ");
  return {
    figures: parts.flatMap(({ figures }) => figures),
    values: parts.flatMap(({ values }) => values),
    omissions: [...reasons].map((reason) => `Not drawn, ${reason}: ${named(reason)}.`),
  };
}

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
export function reporter(
  study: Study | undefined,
  presentation: Presentation,
): (view: View, progress?: string) => Promise<ReportFiles> {
  const [taken, failures] = [new Set<string>(), [] as string[]];
  /** One plot that cannot be drawn does not cost the others. */
  const attempt = (name: string, charts: () => Chart[]): Figure[] => {
    try {
      return figuresOf(name, charts(), taken);
    } catch (error) {
      failures.push(`${name} could not be drawn: ${messageOf(error)}`);
      return [];
    }
  };
  const potentials = study ? attempt("potential", () => potentialsOf(study, presentation)) : [];
  return async (view, progress) => {
    const { job, warnings, version } = view.document;
    let characters = 0;
    const references = presentation.references ?? [];
    const unplaced = new Set<unknown>(references);
    function partOf(result: Shown): Part {
      const { name, tier, scan, points } = result;
      const part = { name, tier, values: valuesOf(result, view), figures: [] };
      if (isNothing(result) && (scan.length > 0 || points[0]?.axes.length))
        return { ...part, whyNot: "being 0 or undefined throughout" };
      if (characters > MOST.plotCharacters) return { ...part, whyNot: "to keep this file small" };
      const figures = attempt(name, () => {
        const charts = [...chartsOf(result), ...fitCharts(result, view)];
        const series = charts.flatMap((chart) => (chart.kind === "curves" ? chart.series : []));
        for (const { reference } of series) unplaced.delete(reference?.source);
        return charts;
      });
      characters += figures.reduce((sum, { svg }) => sum + svg.source.length, 0);
      return { ...part, figures };
    }
    const parts = await mapPaced(view.results, partOf);
    const [lead, more, diagnostics] = (["lead", "more", "diagnostic"] as const).map((tier) =>
      sectionOf(parts.filter((part) => part.tier === tier)),
    );
    const { ranking } = view;
    const html = pageOf({
      title:
        typeof job.title === "string" && job.title.trim()
          ? shortened(job.title, 1000)
          : (view.results[0]?.label ?? "diabat report"),
      facts: factsOf(job, study),
      progress,
      warnings: [
        ...references.flatMap((reference, k) =>
          unplaced.has(reference) && !progress
            ? `output.reference.${k} is not drawn: no plot of ${reference.result} has a curve that it lies beside. Check its units and columns.`
            : [],
        ),
        ...warnings.slice(0, MOST.warnings),
        ...(warnings.length > MOST.warnings ? [`result.json has ${warnings.length - MOST.warnings} more.`] : []),
      ],
      answer: view.results[0]?.name ?? "",
      lead: {
        ...lead,
        figures: lead.figures.filter(({ isSecondary }) => !isSecondary),
        omissions: [...failures, ...lead.omissions],
      },
      ranking: ranking && {
        reference: ranking.reference,
        result: labelWith(ranking.result.label, ranking.result.unit),
        rows: rankingRows(ranking),
      },
      more: { ...more, figures: [...lead.figures.filter(({ isSecondary }) => isSecondary), ...more.figures] },
      diagnostics,
      potentials,
      job: jobText(job),
      papers: papersOf(study),
      version,
    });
    const figures = [...[lead, more, diagnostics].flatMap((section) => section.figures), ...potentials];
    return { html, plots: new Map(figures.map(({ file, svg }) => [file, `${svg.source}\n`])) };
  };
}
