/** Windows that have a second well: chains that fell into it, and what leaving it out has done to the answer. */

import type { Multistate } from "../../../estimators/umbrella/multistate.js";
import { type SampleLayout, Samples, square } from "../../../estimators/umbrella/samples.js";
import { brief, CalculationError } from "../../../job/errors.js";
import { log } from "../../../kernel/scalar.js";
import { total } from "../../../numerics/arrays.js";
import { describeWindow, VARIABLE_AXES } from "./diagnostics.js";
import { separateWells } from "./wells.js";

/** A window with under exp(-this) of its weight where another has its samples has no second well there. */
const NO_WELL = 7;
/** In kT. A smaller change goes unsaid, as does one within the error. */
const LEAST_CHANGE = 0.02;

/** The window that would have the most weight beyond its bounds, if any would have some. */
export function mostConfined({ samples, biases, whole }: Multistate): number | undefined {
  const { windows, beta, guess, bounds } = biases;
  const levels = guess.map((level, window) => level + log(whole.boost[window]));
  const exponent = (window: number, place: readonly number[]): number => {
    const { centre, spring } = windows[window];
    return levels[window] - (beta / 2) * total(place.map((x, k) => spring[k] * square(x - centre[k])));
  };
  let most = { window: -1, weight: -NO_WELL };
  for (const [other, { mean }] of samples.extents.entries()) {
    const own = exponent(other, mean);
    for (const window of windows.keys()) {
      if (bounds.every(({ from, to }, k) => mean[k] >= from[window] && mean[k] <= to[window])) continue;
      const weight = exponent(window, mean) - own;
      if (weight > most.weight) most = { window, weight };
    }
  }
  return most.window < 0 ? undefined : most.window;
}

/** `change` and `error` are in kT, and `change` is NaN if the windows do not join unless they are confined. */
export function confinementWarnings(
  { windows }: SampleLayout,
  [window, change, error]: Float64Array,
  goal: string,
): string[] {
  if (!(window >= 0) || Math.abs(change) <= Math.max(LEAST_CHANGE, error)) return [];
  const size = Number.isFinite(change) ? ` by ${brief(Math.abs(change), 2)} kT in the free energy` : "";
  return [
    `Window ${describeWindow(windows, window)} has a second well that its chains never reached. Each window was confined to where it has samples, which corrected the ${goal}${size}. A stiffer spring there makes this needless.`,
  ];
}

/** The shares of two wells that the chains do not cross between are chance, and a rate is in proportion to them. */
export function checkWells(layout: SampleLayout, series: Float64Array, goal: string): string[] {
  const samples = new Samples(layout, series);
  for (const window of layout.windows.keys()) {
    for (const [k, variable] of VARIABLE_AXES.slice(0, samples.variables).entries()) {
      const wells = separateWells(samples.ofWindow(window, k), layout.chains).map((at) => brief(at));
      if (wells.length === 0) continue;
      const found = `A chain of window ${describeWindow(layout.windows, window)} has fallen into another well: the ${variable} stays near ${wells.join(" or near ")}`;
      const advice = `Stiffen the window's spring in the ${variable}.`;
      if (goal === "rate") throw new CalculationError(`${found}, so there is no rate. ${advice}`);
      return [`${found}, so the ${goal} may be wrong beyond its errors. ${advice}`];
    }
  }
  return [];
}
