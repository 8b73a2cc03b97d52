/**
 * Where windows should lie, judged from short runs in those that have been tried. A window is aimed at a value of the
 * variable, and stiffened until its samples lie there in one well. Then windows are aimed at the gaps that are left.
 */

import { brief } from "../../../job/errors.js";

/** Windows at the start, and their spacing in widths. */
const FIRST = { count: 11, spacing: 1.7 };
/** In widths of the bias alone: the largest spread of the samples, and their largest distance from the centre. */
const MOST = { spread: 1.3, offset: 2.5 };
const STIFFENING = 3;
/** Between the means of neighbours, in their spreads. Two like Gaussians so far apart overlap by about 0.2. */
const WIDEST_GAP = 2.1;
/** In kT: the reactant's well is covered once the free energy has risen by this on its far side. */
const WALL = 5;

export interface Span {
  readonly from: number;
  readonly to: number;
  /** Whether `from` lies in a well, which the windows must cover. */
  readonly isWell: boolean;
}

export interface Trial {
  /** Where the mean should lie, and by how much it may miss. */
  readonly aim: number;
  readonly tolerance: number;
  /** Of the free energy there, as far as it is known. */
  readonly slope: number;
  readonly spring: number;
}

export interface Tried extends Trial {
  readonly mean: number;
  readonly spread: number;
}

export const centreOf = ({ aim, slope, spring }: Trial): number => Number((aim + slope / spring).toPrecision(12));
const widthOf = ({ spring }: Trial, beta: number): number => 1 / Math.sqrt(beta * spring);
/** The bias balances the mean force. */
const slopeIn = (window: Tried): number => window.spring * (centreOf(window) - window.mean);

export function firstTrials({ from, to }: Span, beta: number): Trial[] {
  const spacing = (to - from) / (FIRST.count - 1);
  const width = Math.abs(spacing) / FIRST.spacing;
  const spring = 1 / (beta * width * width);
  return Array.from({ length: FIRST.count }, (_, k) => ({
    aim: from + k * spacing,
    tolerance: width,
    slope: 0,
    spring,
  }));
}

export function isSound(window: Tried, beta: number): boolean {
  const { aim, tolerance, mean, spread } = window;
  const width = widthOf(window, beta);
  return (
    spread <= MOST.spread * width &&
    Math.abs(mean - aim) <= tolerance &&
    Math.abs(mean - centreOf(window)) <= MOST.offset * width
  );
}

export function stiffened({ aim, tolerance, slope, spring }: Trial): Trial {
  return { aim, tolerance, slope, spring: STIFFENING * spring };
}

/** From `span.from` on. */
export const inOrder = (windows: readonly Tried[], { from, to }: Span): Tried[] =>
  windows.toSorted((a, b) => Math.sign(to - from) * (a.mean - b.mean));

/** A trial for each gap between sound windows, unless one of `pending` is aimed at it. */
export function inGaps(windows: readonly Tried[], pending: readonly Trial[]): Trial[] {
  return windows.slice(1).flatMap((b, k) => {
    const a = windows[k];
    const gap = Math.abs(b.mean - a.mean);
    const isTaken = pending.some(({ aim }) => (aim - a.mean) * (aim - b.mean) <= 0);
    if (isTaken || gap <= WIDEST_GAP * Math.sqrt(a.spread * b.spread)) return [];
    const spring = Math.sqrt(a.spring * b.spring);
    return { aim: (a.mean + b.mean) / 2, tolerance: gap / 4, slope: (slopeIn(a) + slopeIn(b)) / 2, spring };
  });
}

/** A trial beyond the first window, unless the free energy, as the integral of the mean force, has risen enough there. */
export function beyondWell(windows: readonly Tried[], span: Span, beta: number): Trial[] {
  const [outermost] = windows;
  const [middle, forward] = [(span.from + span.to) / 2, Math.sign(span.to - span.from)];
  let [height, lowest] = [0, 0];
  for (let k = 1; k < windows.length && forward * (middle - windows[k].mean) > 0; k++) {
    const [a, b] = [windows[k - 1], windows[k]];
    height += ((slopeIn(a) + slopeIn(b)) / 2) * (b.mean - a.mean);
    lowest = Math.min(lowest, height);
  }
  if (!span.isWell || -beta * lowest >= WALL) return [];
  const step = FIRST.spacing * outermost.spread;
  return [
    { aim: outermost.mean - forward * step, tolerance: step / 2, slope: slopeIn(outermost), spring: outermost.spring },
  ];
}

/** Why these trials are still to be made. */
export function describeRest(trials: readonly Trial[], { from, to, isWell }: Span): string {
  return isWell && trials.every(({ aim }) => (aim - from) * (to - from) < 0)
    ? `the free energy does not rise behind the reactant, as far as ${brief(trials[0].aim)}. For a barrier in free space, give method.asymptote.`
    : `those near ${brief(trials[0].aim)} do not hold the variable in place. It may not reach that value, or may hide a slower one.`;
}
