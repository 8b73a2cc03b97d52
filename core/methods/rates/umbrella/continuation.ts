/**
 * Chains that go on where those of a smaller job ended. Besides its records, a chain's row keeps its last state and, if
 * that is affordable, the samples that were thinned out, since a job with other windows or durations keeps other ones.
 */

import { isDeepStrictEqual } from "node:util";
import type { Lineage, Segment } from "../../../dynamics/method.js";
import type { ThermalSystem } from "../../../dynamics/rings/mechanics.js";
import { Ring } from "../../../dynamics/rings/ring.js";
import type { Subtree } from "../../../estimators/reduction.js";
import { emptyTally, type Tally, type TallyShape } from "../../../estimators/tally.js";
import { SAVED_STREAM } from "../../../kernel/random.js";
import { concatenate, total } from "../../../numerics/arrays.js";
import type { Sampling } from "./chain.js";
import type { TimedWindow, Umbrella } from "./windows.js";

/** A colon in its name says that a field measures nothing, so that its absence from older work goes unremarked. */
export const [STATES, UNTHINNED] = ["chain: state", "chain: samples"];
/** In doubles, over all chains. */
const MOST_UNTHINNED = 4e6;
/** Heads a segment that holds the cycles done and a tally so far. A runner's own begin with a count of turns. */
export const INHERITED = -1;

type Layout = Pick<Umbrella, "windows" | "chains" | "records" | "width">;

/** Positions and velocities as they lie in lane memory, and the random stream. */
const stateLength = ({ kinds }: ThermalSystem): number =>
  SAVED_STREAM +
  2 * total(kinds.map(({ beads, masses }) => masses.dynamics.length * (beads > 1 ? Ring.lengthOf(beads) : 1)));

/** The samples of a chain that `UNTHINNED` has room for. */
function unthinnedCount({ windows, chains, records, width }: Layout): number {
  const most = Math.max(...windows.map(({ cycles }) => cycles));
  return most > records && most * windows.length * chains * width <= MOST_UNTHINNED ? most : 0;
}

export function windowsShape(umbrella: Umbrella): TallyShape {
  const { system, records, width, isHeld } = umbrella;
  const series = { kind: "rows", columns: records * width } as const;
  const unthinned = unthinnedCount(umbrella) * width;
  if (isHeld) return { series };
  return {
    series,
    [STATES]: { kind: "rows", columns: stateLength(system), supplementary: true },
    ...(unthinned > 0 && { [UNTHINNED]: { kind: "rows", columns: unthinned, supplementary: true } }),
  };
}

/** The place among a chain's records of the sample that ends a cycle, unless that is thinned out. */
export function recordOf(cycle: number, cycles: number, records: number): number | undefined {
  const place = Math.floor((cycle * records) / cycles);
  return Math.floor(((cycle + 1) * records) / cycles) > place ? place : undefined;
}

/** What the growing settings may change in a system or its sampling, which then has other chains. */
export const identityOf = ({ kinds }: ThermalSystem, sampling: Sampling): unknown => ({ kinds, sampling });

const sameBias = ({ cycles: _, ...a }: TimedWindow, { cycles: __, ...b }: TimedWindow): boolean =>
  isDeepStrictEqual(a, b);

/** The rows of `count` chains of a window for a new layout, from row `first` of an old tally on; nothing if it lacks a sample. */
function carried(
  now: Umbrella,
  before: Layout,
  old: Tally,
  window: number,
  first: number,
  count: number,
): Tally | undefined {
  const { width, records } = now;
  const [{ cycles }, { cycles: done }] = [now.windows[window], before.windows[window]];
  const [shape, [room, oldRoom]] = [windowsShape(now), [now, before].map(unthinnedCount)];
  const tally = emptyTally(shape, count);
  const { columns } = shape[STATES];
  tally[STATES].set(old[STATES].subarray(first * columns, (first + count) * columns));
  if (cycles > done && tally[STATES].some(Number.isNaN)) return undefined;
  for (let cycle = 0; cycle < done; cycle++) {
    const [place, oldPlace] = [recordOf(cycle, cycles, records), recordOf(cycle, done, before.records)];
    for (let chain = 0; chain < count && (place !== undefined || room > 0); chain++) {
      const [field, at] =
        oldPlace === undefined
          ? [old[UNTHINNED], (first + chain) * oldRoom + cycle]
          : [old.series, (first + chain) * before.records + oldPlace];
      const sample = field?.subarray(at * width, (at + 1) * width);
      if (!sample || sample.some(Number.isNaN)) return undefined;
      if (place !== undefined) tally.series.set(sample, (chain * records + place) * width);
      tally[UNTHINNED]?.set(sample, (chain * room + cycle) * width);
    }
  }
  return tally;
}

/** A chain's random numbers follow from its place in the list, so a window is taken over only in the same place. */
export function windowsLineage(umbrella: Umbrella, blockSize: number): Lineage {
  const { system, sampling, windows, chains, records, width } = umbrella;
  const inherit = (layout: unknown, finished: readonly Subtree[]): ReturnType<NonNullable<Lineage["inherit"]>> => {
    const before = layout as Layout;
    const [subtrees, segments] = [[] as Subtree[], new Map<number, Segment>()];
    for (const { first, size, tally: old } of finished) {
      for (let block = first; block < first + size; block++) {
        const window = Math.floor((block * blockSize) / chains);
        const [was, is] = [before.windows[window], windows[window]];
        if (!is || !sameBias(was, is) || was.cycles > is.cycles) continue;
        const tally = carried(umbrella, before, old, window, (block - first) * blockSize, blockSize);
        if (!tally) continue;
        if (was.cycles === is.cycles) subtrees.push({ first: block, size: 1, tally });
        else {
          const state = concatenate([[INHERITED, was.cycles], ...Object.values(tally)]);
          segments.set(block, { state, progress: was.cycles / is.cycles });
        }
      }
    }
    return { subtrees, segments };
  };
  return { identity: identityOf(system, sampling), layout: { windows, chains, records, width }, inherit };
}
