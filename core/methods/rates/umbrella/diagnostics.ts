/** Whether the windows can be trusted: their overlap, and the mixing of their chains. */

import { countedAxis } from "../../../dynamics/axes.js";
import { exactResult, type Outcome, type Result } from "../../../estimators/result.js";
import type { Tally } from "../../../estimators/tally.js";
import {
  type Extent,
  type SampleLayout,
  separation,
  spanningTree,
  type Window,
} from "../../../estimators/umbrella/samples.js";
import { brief, CalculationError, plural } from "../../../job/errors.js";

/** What the tally holds for each window and variable. */
export const WINDOW_FIGURES = ["mean", "spread", "error", "inefficiency", "disagreement", "drift"] as const;
type Figures = Record<(typeof WINDOW_FIGURES)[number], number>;

export const VARIABLE_AXES = ["variable", "second-variable"];
/** Across a weaker link than `least` the equations still converge, but to an arbitrary offset. */
const OVERLAP = { least: 1e-3, sound: 0.03 };
/** Chance gives a false alarm in fewer than one window of 5,000. */
const ALARMS = { disagreement: 6, drift: 4.5 };
/** With fewer independent samples in a chain, the inefficiency itself cannot be measured. */
export const FEWEST_INDEPENDENT = 10;
const LARGEST_MATRIX = 200;
const MOST_NAMED = 3;

const centreOf = (values: readonly number[]): string => values.map((value) => brief(value, 4)).join(", ");

export function describeWindow(windows: readonly Window[], window: number): string {
  return `${window} (centre ${centreOf(windows[window].centre)})`;
}

interface WindowLink {
  readonly pair: readonly number[];
  readonly overlap: number;
}

/** The links that best join all windows, the weakest first. A gap is crossed where it is narrowest. */
function linksOf(overlap: Float64Array, extents: readonly Extent[]): WindowLink[] {
  const between = (a: number, b: number): number => overlap[a * extents.length + b];
  const score = (a: number, b: number): number =>
    between(a, b) > OVERLAP.least ? between(a, b) : -separation(extents[a], extents[b]);
  return spanningTree(extents.length, score)
    .sort((p, q) => score(...p) - score(...q))
    .map((pair) => ({ pair: pair.toSorted((a, b) => a - b), overlap: between(...pair) }));
}

function describeLinks(
  windows: readonly Window[],
  links: readonly WindowLink[],
  problem: string,
  consequence: string,
): string {
  const [{ pair, overlap }] = links;
  const [first, second] = pair.map((window) => describeWindow(windows, window));
  const middle = windows[pair[0]].centre.map((centre, k) => (centre + windows[pair[1]].centre[k]) / 2);
  const others = links.length > 1 ? ` The same holds for ${plural(links.length - 1, "other pair")}.` : "";
  return `Windows ${first} and ${second} ${problem} (${brief(overlap, 2)}), so ${consequence}. Add a window near ${centreOf(middle)}.${others}`;
}

function mixingWarnings({ windows, chains, records }: SampleLayout, figures: readonly Figures[][]): string[] {
  const warn = (isAmiss: (figures: Figures) => boolean, wording: (which: string) => string): string[] => {
    const amiss = [...windows.keys()].filter((window) => figures[window].some(isAmiss));
    const named = amiss.slice(0, MOST_NAMED).map((window) => describeWindow(windows, window));
    const more = amiss.length > MOST_NAMED ? ` and ${amiss.length - MOST_NAMED} more` : "";
    return amiss.length === 0 ? [] : [wording(`${amiss.length > 1 ? "windows" : "window"} ${named.join(", ")}${more}`)];
  };
  return [
    ...warn(
      ({ disagreement }) => disagreement > 1 + ALARMS.disagreement * Math.sqrt(2 / (chains - 1)),
      (which) =>
        `The chains of ${which} disagree by more than their errors, which points to a slow hidden variable. Sample for longer, or bias that variable too.`,
    ),
    ...warn(
      ({ drift }) => Math.abs(drift) > ALARMS.drift,
      (which) => `The sampling of ${which} has not converged: its mean still drifts. Lengthen method.sampling.burn-in.`,
    ),
    ...warn(
      ({ inefficiency }) => records / inefficiency < FEWEST_INDEPENDENT,
      (which) =>
        `The sampling of ${which} has not converged: a chain has under ${FEWEST_INDEPENDENT} independent samples. Lengthen method.sampling.duration.`,
    ),
  ];
}

/** Throws if the windows fall into parts that do not overlap. */
export function diagnoseOverlap(
  windows: readonly Window[],
  overlap: Float64Array,
  extents: readonly Extent[],
  goal: string,
): Outcome {
  const links = linksOf(overlap, extents);
  const [gaps, weak] = [OVERLAP.least, OVERLAP.sound].map((limit) => links.filter((link) => !(link.overlap > limit)));
  if (gaps.length > 0)
    throw new CalculationError(describeLinks(windows, gaps, "do not overlap", `there is no ${goal}`));
  const window = countedAxis("window", windows.length);
  const results: Record<string, Result> = { "least-overlap": exactResult([], [links[0]?.overlap ?? 1]) };
  if (windows.length <= LARGEST_MATRIX)
    results.overlap = exactResult([window, { ...window, name: "other-window" }], overlap);
  const warnings =
    weak.length > 0 ? [describeLinks(windows, weak, "barely overlap", "the error bars may be too small")] : [];
  return { results, warnings };
}

export function diagnoseWindows(layout: SampleLayout, tally: Tally, goal: string): Outcome {
  const { windows, chains, records } = layout;
  let next = 0;
  const figures = windows.map(({ centre }) =>
    centre.map(() => Object.fromEntries(WINDOW_FIGURES.map((name) => [name, tally.figures[next++]])) as Figures),
  );
  const extents = figures.map((each) => ({
    mean: each.map(({ mean }) => mean),
    spread: each.map(({ spread }) => spread),
  }));
  const links = diagnoseOverlap(windows, tally.overlap, extents, goal);
  const window = countedAxis("window", windows.length);
  const axes = [window, { name: "variable", values: VARIABLE_AXES.slice(0, figures[0].length) }];
  const all = (name: keyof Figures): number[] => figures.flat().map((each) => each[name]);
  const inefficiency = figures.map((each) => Math.max(...each.map((one) => one.inefficiency)));
  const results: Record<string, Result> = {
    "window-mean": { axes, mean: all("mean"), stderr: all("error") },
    "window-spread": exactResult(axes, all("spread")),
    "statistical-inefficiency": exactResult([window], inefficiency),
    "independent-samples": exactResult(
      [window],
      inefficiency.map((each) => (chains * records) / each),
    ),
    ...links.results,
  };
  return { results, warnings: [...links.warnings, ...mixingWarnings(layout, figures)] };
}
