/** The free energy from given series. Its errors come from leaving out one block of every series at a time. */
import { countedAxis } from "../../../../dynamics/axes.js";
import type { Plan, Runner, Stage } from "../../../../dynamics/method.js";
import { centresOf, widthOf } from "../../../../dynamics/ranges.js";
import { jackknifeErrors } from "../../../../estimators/jackknife.js";
import { exactResult } from "../../../../estimators/result.js";
import { exponentials } from "../../../../estimators/umbrella/bias.js";
import { mixingOf } from "../../../../estimators/umbrella/mixing.js";
import { type Extent, meanOf, square } from "../../../../estimators/umbrella/samples.js";
import { CalculationError, JobError, plural } from "../../../../job/errors.js";
import { log } from "../../../../kernel/scalar.js";
import { total } from "../../../../numerics/arrays.js";
import { UNBIASING } from "../analysis.js";
import { describeWindow, diagnoseOverlap, FEWEST_INDEPENDENT, VARIABLE_AXES } from "../diagnostics.js";
import { profileResult } from "../profile.js";
import { binsOf, offsetOf, type SampledWindow, type SeriesSpec, windowsOf } from "./input.js";
import { type Histograms, sharedSamples, solveWham } from "./wham.js";

export interface SeriesJob {
  readonly series: SeriesSpec;
  readonly beta: number;
  readonly iterations: number;
}

const cellsOf = ({ bins }: SeriesSpec): number => bins.reduce((cells, each) => cells * each.bins, 1);

export function seriesStage({ series }: SeriesJob): Stage {
  const [windows, cells] = [series.file.length, cellsOf(series)];
  return {
    name: UNBIASING,
    unitName: "solutions",
    units: 1,
    blockSize: 1,
    stepsPerUnit: series.blocks + 1,
    operationsPerStep: 100 * windows * cells,
    shape: {
      overlap: { kind: "sum", columns: windows * windows },
      inefficiency: { kind: "sum", columns: windows },
      unconverged: { kind: "sum", columns: 1 },
      mean: { kind: "sum", columns: cells },
      stderr: { kind: "sum", columns: cells },
    },
  };
}

function histogramsOf(binned: readonly Int32Array[], cells: number, blocks: number, dropped?: number): Histograms {
  const [lengths, counts] = [new Float64Array(binned.length), new Float64Array(cells)];
  for (const [window, bins] of binned.entries()) {
    for (let sample = 0; sample < bins.length; sample++) {
      if (bins[sample] < 0 || Math.floor((sample * blocks) / bins.length) === dropped) continue;
      lengths[window]++;
      counts[bins[sample]]++;
    }
  }
  return { lengths, counts };
}

const offsetsOf = ({ centre, columns }: SampledWindow, { bins }: SeriesSpec): Float64Array[] =>
  columns.map((values, v) => values.map((x) => offsetOf(x, centre[v], bins[v])));

export function seriesRunner({ series, beta, iterations }: SeriesJob): Runner {
  return () => {
    const [windows, { bins, blocks }] = [windowsOf(series), series];
    const places = bins.reduce<number[][]>(
      (so, range) => so.flatMap((place) => centresOf(range).map((x) => [...place, x])),
      [[]],
    );
    const factors = places.map((place) =>
      exponentials(
        windows.map(
          ({ centre, spring }) =>
            (-beta / 2) * total(place.map((x, v) => spring[v] * square(offsetOf(x, centre[v], bins[v])))),
        ),
      ),
    );
    const binned = windows.map((window) => binsOf(window, bins));
    const all = histogramsOf(binned, places.length, blocks);
    const whole = solveWham(factors, all, iterations);
    const others = Array.from({ length: blocks }, (_, block) =>
      solveWham(factors, histogramsOf(binned, places.length, blocks, block), iterations, whole.boost),
    );
    const lowest = whole.probabilities.indexOf(whole.probabilities.reduce((a, b) => Math.max(a, b)));
    const [mean, ...replicates] = [whole, ...others].map(({ probabilities }) =>
      [...probabilities].map((probability) =>
        probability > 0 ? log(probabilities[lowest] / probability) : Number.NaN,
      ),
    );
    const inefficiencyOf = (offsets: Float64Array): number =>
      mixingOf(offsets.slice(offsets.length % blocks), blocks).inefficiency;
    return {
      tally: {
        overlap: sharedSamples(factors, all.counts, whole.boost).map(
          (shared, at) => shared / all.lengths[Math.floor(at / windows.length)],
        ),
        inefficiency: Float64Array.from(windows, (window) =>
          Math.max(...offsetsOf(window, series).map(inefficiencyOf)),
        ),
        unconverged: Float64Array.of([whole, ...others].filter(({ isConverged }) => !isConverged).length),
        mean: Float64Array.from(mean),
        stderr: Float64Array.from(jackknifeErrors(mean, replicates)),
      },
    };
  };
}

function extentOf(window: SampledWindow, series: SeriesSpec): Extent {
  const offsets = offsetsOf(window, series);
  const shifts = offsets.map(meanOf);
  return {
    mean: shifts.map((shift, v) => window.centre[v] + shift),
    spread: offsets.map((values, v) => Math.sqrt(meanOf(values.map((x) => square(x - shifts[v]))))),
  };
}

/** Refuses a window with no sample in the bins, and says what the bins lose. */
function rangeWarnings(windows: readonly SampledWindow[], extents: readonly Extent[], { bins }: SeriesSpec): string[] {
  const inside = windows.map((window) => binsOf(window, bins).filter((bin) => bin >= 0).length);
  const empty = inside.indexOf(0);
  if (empty >= 0)
    throw new JobError(
      ["method", "series", "file", empty],
      "has no sample within method.series.bins. Remove the line, or widen the bins: ends with no unit are in atomic units.",
    );
  const [kept, all] = [total(inside), total(windows.map(({ columns }) => columns[0].length))];
  const narrow = extents.findIndex(({ spread }) => spread.some((own, v) => own < widthOf(bins[v])));
  return [
    ...(kept < all ? [`${all - kept} of ${all} samples lie outside method.series.bins, and are left out.`] : []),
    ...(narrow >= 0
      ? [
          `The spread of window ${describeWindow(windows, narrow)} is less than a bin, which biases the free energy. Use more bins, and check that their ends have a unit.`,
        ]
      : []),
  ];
}

export function* seriesPlan(job: SeriesJob): Plan {
  const { series, beta, iterations } = job;
  const windows = windowsOf(series);
  const extents = windows.map((window) => extentOf(window, series));
  const warnings = rangeWarnings(windows, extents, series);
  const tally = yield seriesStage(job);
  const links = diagnoseOverlap(windows, tally.overlap, extents, "free energy");
  if (tally.unconverged[0] > 0)
    throw new CalculationError(
      `The equations that join the windows did not converge in ${iterations} iterations, so there is no free energy. Raise method.iterations, or check the units of the springs.`,
    );
  const independent = windows.map(({ columns }, k) => columns[0].length / tally.inefficiency[k]);
  const short = [...windows.keys()].filter((k) => independent[k] < FEWEST_INDEPENDENT * series.blocks);
  if (short.length > 0)
    warnings.push(
      `A block has under ${FEWEST_INDEPENDENT} independent samples in ${plural(short.length, "window")}, such as ${describeWindow(windows, short[0])}, so the error bars may be too small. Lower method.series.blocks, or sample for longer.`,
    );
  const axes = series.bins.map((range, v) => ({ name: VARIABLE_AXES[v], values: centresOf(range) }));
  const window = countedAxis("window", windows.length);
  const results = {
    "free-energy": profileResult(axes, [...tally.mean], [...tally.stderr], beta),
    "statistical-inefficiency": exactResult([window], tally.inefficiency),
    "independent-samples": exactResult([window], independent),
    ...links.results,
  };
  return { results, warnings: [...warnings, ...links.warnings] };
}
