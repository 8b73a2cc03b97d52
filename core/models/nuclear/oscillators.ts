/** The modes of all baths in lane memory. */

import { isDeepStrictEqual } from "node:util";
import { math } from "../../formulas/math.js";
import type { Vector } from "../../kernel/algebra.js";
import { forEach, repeat } from "../../kernel/control.js";
import { MemoryHistory } from "../../kernel/history.js";
import { listOf, scan, sized, zip } from "../../kernel/lists.js";
import { isLong } from "../../kernel/long-list.js";
import { IndexTable, LaneArray, Table } from "../../kernel/memory.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Index, type IndexLike, index, type Real, type RealLike, real } from "../../kernel/values.js";
import type { Modes } from "../bath.js";
import type { InitialConditions } from "../initial.js";
import { momentumSpread } from "./bath-start.js";

/**
 * Kicks that the momenta in memory have not had yet. Any kick changes p by c impulse - w^2 R duration, so two numbers
 * stand for it until the next drift. A step then makes one pass over the modes, however many kicks it has.
 */
export interface PendingKick {
  readonly impulse: Real;
  readonly duration: Real;
}

const NOTHING = real(0);
export const NO_KICK: PendingKick = { impulse: NOTHING, duration: NOTHING };

/** Baths with no more modes than this each have them written out, where there is a loop over the baths. */
const FEW_MODES = 4;

type Measured = Readonly<Record<"velocity" | "kinetic" | "potential", Real>>;

const ABREAST = 4;

interface Mode {
  /** Its place among the modes of all baths. */
  readonly j: Index;
  readonly stiffness: Real;
  readonly coupling: Real;
}

type Next<Own, Value> = (value: Value, mode: Mode, own: Own) => Value;

const unkicked = new WeakSet<object>();

/** Whether a long list is known to hold nothing but `NO_KICK`. */
export const isUnkicked = (list: readonly unknown[]): boolean => unkicked.has(list);

/** Lists have an element for each bath. */
export class Oscillators {
  /** A collective coordinate responds to an impulse like a particle with this inverse mass. */
  readonly inverseMasses: readonly number[];
  readonly noKicks: readonly PendingKick[];
  private readonly frequencies: readonly number[];
  private readonly position: LaneArray;
  private readonly momentum: LaneArray;
  /** Then the tables hold the first bath alone. */
  private readonly areAlike: boolean;
  private readonly stiffness: Table;
  private readonly coupling: Table;
  /** The first mode of each bath, and last the number of modes. */
  private readonly starts: IndexTable;
  private readonly history = new MemoryHistory();
  /** A hop asks several times, and each answer is a pass over the modes. */
  private measured: { kicks: readonly PendingKick[]; isValid(): boolean; sums: readonly Measured[] } | undefined;

  constructor(
    private readonly baths: readonly Modes[],
    long: boolean,
  ) {
    this.inverseMasses = baths.map(({ couplings }) => couplings.reduce((total, c) => total + c * c, 0));
    this.noKicks = listOf(baths.length, long && baths.length > 0, () => NO_KICK);
    unkicked.add(this.noKicks);
    this.frequencies = baths.flatMap(({ frequencies }) => frequencies);
    this.position = new LaneArray(this.frequencies.length);
    this.momentum = new LaneArray(this.frequencies.length);
    const [first] = baths;
    this.areAlike = baths.every((bath) =>
      isDeepStrictEqual([bath.frequencies, bath.couplings], [first.frequencies, first.couplings]),
    );
    const different = this.areAlike ? baths.slice(0, 1) : baths;
    this.stiffness = new Table(different.flatMap(({ frequencies }) => frequencies.map((w) => w * w)));
    this.coupling = new Table(different.flatMap(({ couplings }) => couplings));
    this.starts = new IndexTable([0, ...scan(baths, 0, (total, { frequencies }) => total + frequencies.length)]);
  }

  /** Draws thermal modes about their equilibrium under steady `forces`, and returns the collective coordinates. */
  sample(start: InitialConditions["bath"], forces: Vector, random: RandomStream): Vector {
    this.history.change();
    const known = new Map([...new Set(this.frequencies)].map((w) => [w, momentumSpread(start, w)]));
    const spread = new Table(this.frequencies.map((w) => Number(known.get(w))));
    // A draw is long code, so several baths share one copy of it.
    const drawn = this.bathByBath(
      sized(forces, forces.length > 1 || isLong(this.noKicks)),
      real(0),
      (collective, { j, stiffness, coupling }, force) => {
        const [a, b] = random.normalPair();
        const position = math("a * (spread / sqrt(stiffness)) + force * (coupling / stiffness)", {
          a,
          spread: spread.get(j),
          stiffness,
          force,
          coupling,
        });
        this.position.set(j, position);
        this.momentum.set(j, b.mul(spread.get(j)));
        return collective.add(position.mul(coupling));
      },
    );
    return sized(drawn, isLong(this.noKicks));
  }

  /** Applies the pending kicks, moves the modes for a time t, and returns the new collective coordinates. */
  drift(kicks: readonly PendingKick[], t: RealLike): Vector {
    this.history.change();
    return this.overModes(kicks, real(0), (collective, each, pending) => {
      const [{ j, coupling }, mode] = [each, this.kicked(each, pending)];
      const position = mode.position.add(mode.momentum.mul(t));
      if (pending.impulse.constant !== 0 || pending.duration.constant !== 0) this.momentum.set(j, mode.momentum);
      this.position.set(j, position);
      return collective.add(position.mul(coupling));
    });
  }

  /** Applies the pending kicks and multiplies every momentum by `factor`. */
  scale(kicks: readonly PendingKick[], factor: Real): void {
    this.history.change();
    this.overModes(
      kicks,
      undefined,
      (_, mode, pending) => void this.momentum.set(mode.j, this.kicked(mode, pending).momentum.mul(factor)),
    );
  }

  /** The velocities of the collective coordinates, and the energies of the free oscillators. */
  measure(kicks: readonly PendingKick[]): readonly Measured[] {
    if (this.measured?.kicks !== kicks || !this.measured.isValid()) {
      this.measured = { kicks, isValid: this.history.untilChanged(), sums: this.sumsOverModes(kicks) };
    }
    return this.measured.sums;
  }

  private sumsOverModes(kicks: readonly PendingKick[]): readonly Measured[] {
    return this.overModes(kicks, { velocity: real(0), kinetic: real(0), potential: real(0) }, (sums, mode, pending) => {
      const { position, momentum } = this.kicked(mode, pending);
      return {
        velocity: sums.velocity.add(momentum.mul(mode.coupling)),
        kinetic: sums.kinetic.add(momentum.square().mul(0.5)),
        potential: sums.potential.add(position.square().mul(mode.stiffness.mul(0.5))),
      };
    });
  }

  /** The accelerations of the collective coordinates by the springs of the modes. */
  pull(): Vector {
    return this.overModes(this.noKicks, real(0), (sum, { j, stiffness, coupling }) =>
      sum.sub(this.position.get(j).mul(stiffness.mul(coupling))),
    );
  }

  /** Throws unless the modes in memory are those that gave this collective coordinate. */
  checkCurrent(collective: Real): void {
    if (this.history.isCurrent(collective)) return;
    throw new Error(
      `These nuclei are spent: their baths have since moved, at ${this.history.changedAt ?? "a drift"}. Go on from the nuclei that were returned there, or undo a trial step with system.remember().`,
    );
  }

  /** Copies the modes aside, and returns the function that puts them back. */
  remember(): () => void {
    const count = this.frequencies.length;
    const pairs =
      count === 0
        ? []
        : [this.position, this.momentum].map((live) => ({ live, copy: new LaneArray(count, "scratch") }));
    for (const { live, copy } of pairs) forEach(count, (j) => copy.set(j, live.get(j)));
    const rewind = this.history.mark();
    return () => {
      rewind();
      for (const { live, copy } of pairs) forEach(count, (j) => live.set(j, copy.get(j)));
    };
  }

  /** For each bath, a value that is carried along its modes. Baths of one size go abreast, so that no sum waits for itself. */
  private overModes<Own extends object, Value>(
    own: readonly Own[],
    initial: Value,
    next: Next<Own, Value>,
  ): readonly Value[] {
    const count = this.commonCount();
    if (isLong(own) || !count) return this.bathByBath(own, initial, next);
    const rows = Array.from({ length: Math.ceil(own.length / ABREAST) }, (_, row) =>
      own.slice(row * ABREAST, (row + 1) * ABREAST),
    );
    return rows.flatMap((elements, row) =>
      repeat(
        count,
        elements.map(() => initial),
        (values, k) =>
          values.map((value, b) => next(value, this.modeOf(k.add((row * ABREAST + b) * count), k), elements[b])),
      ),
    );
  }

  private bathByBath<Own extends object, Value>(
    own: readonly Own[],
    initial: Value,
    next: Next<Own, Value>,
  ): readonly Value[] {
    const count = this.commonCount();
    return zip([own], (element, b) => {
      const first = count ? index(b).mul(count) : this.starts.get(b);
      const step = (value: Value, k: IndexLike): Value => next(value, this.modeOf(first.add(k), k), element as Own);
      if (count && count <= FEW_MODES && isLong(own)) return [...Array(count).keys()].reduce(step, initial);
      return repeat(count ?? this.starts.get(index(b).add(1)).add(first.mul(-1)), initial, step);
    });
  }

  /** The number of modes, if all baths have the same. */
  private commonCount(): number | undefined {
    const count = this.baths[0]?.frequencies.length;
    return this.baths.every(({ frequencies }) => frequencies.length === count) ? count : undefined;
  }

  /** Mode j of all is mode k of its bath. */
  private modeOf(j: Index, k: IndexLike): Mode {
    const place = this.areAlike ? k : j;
    return { j, stiffness: this.stiffness.get(place), coupling: this.coupling.get(place) };
  }

  private kicked({ j, coupling: c, stiffness: k }: Mode, pending: PendingKick): { position: Real; momentum: Real } {
    const [position, momentum] = [this.position.get(j), this.momentum.get(j)];
    return {
      position,
      momentum: math("momentum + (impulse * c - position * (k * duration))", { ...pending, momentum, position, c, k }),
    };
  }
}
