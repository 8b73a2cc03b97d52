/** Densities that are known by their values. */
import type { Modes, Profile } from "./density.js";

/** A profile starts from this many even intervals, and from as many octaves below the first of them. */
const INTERVALS = 1024;
const OCTAVES = 40;
/** An interval is halved while that changes the reorganisation energy by more than this share. */
const ACCURACY = 1e-9;
const MAX_HALVINGS = 30;
const MAX_POINTS = 100_000;

/** The reorganisation energy below each frequency, by the trapezoid rule. */
export function runningReorganisation({ frequencies: w, values }: Profile): number[] {
  let sum = 0;
  return values.map((value, k) => {
    if (k > 0) sum += ((w[k] - w[k - 1]) * (value + values[k - 1])) / (2 * Math.PI);
    return sum;
  });
}

export const reorganisationOf = (profile: Profile): number => runningReorganisation(profile).at(-1) ?? 0;

/** Follows J(w) / w from almost 0 up to `top`, with more points where it bends. */
export function sampledProfile(top: number, valuesAt: (frequencies: number[]) => ArrayLike<number>): Profile {
  const first = Array.from({ length: INTERVALS }, (_, k) => (top * (k + 1)) / INTERVALS);
  for (let k = 0; k < OCTAVES; k++) first.unshift(first[0] / 2);
  const pointsAt = (frequencies: number[]): [number, number][] =>
    Array.from(valuesAt(frequencies), (value, k) => [frequencies[k], value]);
  const points = pointsAt(first);
  const profile = (): Profile => {
    points.sort(([a], [b]) => a - b);
    return { frequencies: points.map(([w]) => w), values: points.map(([, value]) => value) };
  };
  let doubtful = points.slice(1).map((right, k) => [points[k], right]);
  for (let round = 0; round < MAX_HALVINGS && doubtful.length > 0 && points.length < MAX_POINTS; round++) {
    const allowed = ACCURACY * Math.PI * reorganisationOf(profile());
    const middles = pointsAt(doubtful.map(([[left], [right]]) => (left + right) / 2));
    doubtful = doubtful.flatMap(([left, right], k) => {
      const middle = middles[k];
      points.push(middle);
      const change = (Math.abs(middle[1] - (left[1] + right[1]) / 2) * (right[0] - left[0])) / 2;
      return change > allowed ? [left, right].map((end) => (end === left ? [end, middle] : [middle, end])) : [];
    });
  }
  return profile();
}

/** A mode in the middle of each equal share of the reorganisation energy. */
export function modesOfProfile(profile: Profile, modes: number): Modes {
  const w = profile.frequencies;
  const running = runningReorganisation(profile);
  const whole = running[running.length - 1];
  let k = 1;
  const frequencies = Array.from({ length: modes }, (_, j) => {
    if (whole === 0) return (w[w.length - 1] * (j + 1)) / modes;
    const wanted = (whole * (j + 0.5)) / modes;
    while (running[k] < wanted) k++;
    return w[k - 1] + ((w[k] - w[k - 1]) * (wanted - running[k - 1])) / (running[k] - running[k - 1]);
  });
  return { frequencies, couplings: frequencies.map((each) => each * Math.sqrt((2 * whole) / modes)) };
}
