/**
 * What the emitters agree on. Memory holds the tables, the constants, and then one tile after another. A tile is the lanes that one
 * call works on: `groups` vectors of `width` lanes, side by side in every slot.
 */

import type { Entry, Node, Program, Temporary } from "../graph.js";
import { type Step, schedule, sizeOf } from "../schedule.js";
import { placeTemporaries } from "./temporaries.js";

/** The most lanes that a tile has on any back end. Every tile size divides it. */
export const MAX_TILE_LANES = 32;
const MAX_GROUPS = MAX_TILE_LANES / 8;

export interface ScheduledEntry extends Entry {
  readonly steps: Step[];
  /** Vectors worked on at once. The entry runs `groups / interleave` times to cover a tile. */
  readonly interleave: number;
  readonly places: ReadonlyMap<Temporary, number>;
}

export interface Layout {
  readonly entries: ScheduledEntry[];
  readonly width: number;
  readonly groups: number;
  /** The doubles of each lane: those that it keeps, and then the temporary ones. */
  readonly slots: number;
  readonly constants: Constants;
}

/** Real constants stand in memory and not in the code, so kernels that differ only in numbers have the same code. */
export class Constants {
  readonly values: number[] = [];
  private readonly places = new Map<number, number>();

  constructor(private readonly first: number) {}

  /** Undefined for one that stays in the code. */
  placeOf({ type, immediate }: Node): number | undefined {
    if (type !== "real" || immediate === 0 || !Number.isFinite(immediate)) return undefined;
    const value = Number(immediate);
    const place = this.places.get(value) ?? this.first + this.values.push(value) - 1;
    this.places.set(value, place);
    return place;
  }
}

/** Temporary arrays that outgrow the first-level cache lose more by interleaving than it gains. */
const CACHE_BYTES = 16_384;

export const slotOf = ({ places }: ScheduledEntry, slot: number, temporary: Temporary | undefined): number =>
  slot + ((temporary && places.get(temporary)) ?? 0);

/** Interleaving multiplies code, and with it compile time; long kernels have parallelism enough without it. */
export function layOut(program: Program, width: number, codeBudget: number): Layout {
  const scheduled = program.entries.map((entry) => {
    const steps = schedule(entry);
    return { ...entry, steps, ...placeTemporaries(steps, program.slots) };
  });
  const slots = Math.max(program.slots, ...scheduled.map(({ end }) => end));
  const hotBytes = 8 * width * Math.max(...scheduled.map(({ hot, end }) => (hot ? end - program.slots : 0)));
  const hotSize = sizeOf(scheduled.flatMap(({ hot, steps }) => (hot ? steps : [])));
  let groups = hotSize === 0 ? 1 : MAX_GROUPS;
  const { lanes = MAX_TILE_LANES } = program;
  while (
    groups > 1 &&
    (groups * hotSize > codeBudget || groups * hotBytes > CACHE_BYTES || groups * width >= 2 * lanes)
  )
    groups /= 2;
  return {
    constants: new Constants(program.tables.length),
    width,
    groups,
    slots,
    entries: scheduled.map((entry) => ({ ...entry, interleave: entry.hot ? groups : 1 })),
  };
}

/** A loop body up to this length overlaps in the processor by itself, and interleaving it would only spill registers. */
const SHORT_BODY = 64;

const isControl = ({ kind }: Step): boolean => kind === "loop" || kind === "ifAny" || kind === "breakIfNone";

/** The order in which a block's steps are written out for each interleaved vector. Shared steps appear as group 0 alone. */
export function issueOrder(steps: readonly Step[], interleave: number): { step: Step; group: number }[] {
  const issue = (step: Step, group: number): { step: Step; group: number }[] =>
    group > 0 && (isControl(step) || (step.kind === "read" && step.node.uniform)) ? [] : [{ step, group }];
  const groups = [...Array(interleave).keys()];
  return steps.length <= SHORT_BODY && !steps.some(isControl)
    ? groups.flatMap((group) => steps.flatMap((step) => issue(step, group)))
    : steps.flatMap((step) => groups.flatMap((group) => issue(step, group)));
}
