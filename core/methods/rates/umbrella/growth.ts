/** How a job with windows grows: by more windows, or by longer chains. */

import type { Growable, Job } from "../../../dynamics/method.js";
import type { Outcome } from "../../../estimators/result.js";
import type { TimedWindow, Umbrella } from "./windows.js";

/** The results whose error is in part that of ln p*, with the size of a relative error of 1 in each. */
const FROM_DENSITY: Readonly<Record<string, (mean: number) => number>> = {
  rate: Math.abs,
  "rate-in-cm3-per-second": Math.abs,
  "rate-tst": Math.abs,
  "log10-rate-per-second": () => Math.LOG10E,
};
const FROM_WINDOWS = ["free-energy", "observable", "log-surface-density", "window-mean"];

function shareOf(name: string, results: Outcome["results"]): number {
  if (!results["window-mean"]) return 0;
  if (!Object.hasOwn(FROM_DENSITY, name)) return Number(FROM_WINDOWS.includes(name));
  const { mean, stderr } = results[name];
  const ratio = (FROM_DENSITY[name](mean[0]) * results["log-surface-density"].stderr[0]) / stderr[0];
  return Math.min(1, ratio * ratio) || 0;
}

const biasOf = ({ centre, spring, redraw, every }: TimedWindow): string =>
  JSON.stringify([centre, spring, redraw, every]);

/** `umbrellaIn` gives the windows of a job, if it samples any. */
export function windowsGrowth<Options extends { readonly sampling: object }>(
  umbrellaIn: (job: Job<Options>) => Pick<Umbrella, "windows"> | undefined,
): Growable<Options> {
  return {
    paths: [
      ["method", "windows"],
      ["method", "sampling", "duration"],
    ],
    includes(job, earlier) {
      const [now, before] = [job, earlier].map(umbrellaIn);
      if (!now || !before) return false;
      const longest = new Map<string, number>();
      for (const window of now.windows)
        longest.set(biasOf(window), Math.max(window.cycles, longest.get(biasOf(window)) ?? 0));
      return before.windows.every((window) => window.cycles <= (longest.get(biasOf(window)) ?? 0));
    },
    shareOf,
    deepened: (job, factor) => ({ ...job, options: { ...job.options, sampling: { ...job.options.sampling, factor } } }),
  };
}
