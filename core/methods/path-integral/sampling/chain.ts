/**
 * One Metropolis chain in each lane, on the modulus of the weight of a path. The modes of a bath on a coordinate s are
 * held as distances from their equilibrium with the centroid of s, so that a shift of s takes them along.
 */

import { spreadsField } from "../../../dynamics/chains/diagnostics.js";
import { drawBelow } from "../../../dynamics/draw.js";
import { ThermalPath } from "../../../dynamics/rings/path.js";
import { Ring } from "../../../dynamics/rings/ring.js";
import { math } from "../../../formulas/math.js";
import { pickRow, sum } from "../../../kernel/algebra.js";
import { forEach, onlyWhere, repeat } from "../../../kernel/control.js";
import { log } from "../../../kernel/elementary/exponential.js";
import { LaneArray } from "../../../kernel/memory.js";
import type { RandomStream } from "../../../kernel/random.js";
import { type Index, type IndexLike, index, type Mask, type Real, real, select } from "../../../kernel/values.js";
import { reorganisationEnergy } from "../../../models/bath.js";
import { potentialAt } from "../../../models/potential/potential.js";
import type { ElectronicFactor } from "../electrons.js";
import { type Slice, Slices, sliceOf } from "../slices.js";
import { type MoveGroup, moveAxis, moveGroups, type PathEnsemble, transfersPerSweep, watchedBy } from "./ensemble.js";
import { Proposals } from "./proposals.js";

/** The share of moves that tuning aims to accept. */
const TARGET_ACCEPTANCE = 0.4;
/** At this size for each bead, a ring keeps under a thousandth of its old shape. */
const FULL_RENEWAL = 30;

export class PathChain<Factor extends ElectronicFactor = ElectronicFactor> {
  readonly path: ThermalPath;
  readonly slices: Slices;
  readonly electrons: Factor;
  /** The sweeps since burn-in, and how many of each move they accepted. */
  readonly counts: LaneArray;
  /** Over the same sweeps: their number, and for each watched centroid its sum and the sum of its squares. */
  readonly spreads: LaneArray;
  private readonly groups: readonly MoveGroup[];
  private readonly proposals: Proposals;
  private readonly sizes: LaneArray;
  private readonly backup: LaneArray;
  private readonly age = new LaneArray(1);
  private readonly logDensity = new LaneArray(1);
  private readonly lastSign = new LaneArray(1);

  constructor(
    private readonly ensemble: PathEnsemble<Factor>,
    private readonly random: RandomStream,
  ) {
    this.path = new ThermalPath(ensemble);
    this.slices = new Slices(ensemble);
    this.electrons = ensemble.electrons(this.slices);
    this.groups = moveGroups(ensemble);
    this.proposals = new Proposals(ensemble.beads, random);
    this.counts = new LaneArray(1 + moveAxis(ensemble).values.length);
    this.spreads = new LaneArray(spreadsField(watchedBy(ensemble).length).columns);
    this.sizes = new LaneArray(this.groups.reduce((count, { from, to }) => count + to - from, 0));
    this.backup = new LaneArray(ThermalPath.lengthOf(ensemble), "scratch");
  }

  get sign(): Real {
    return this.lastSign.get(0);
  }

  /** Whether the last sweep came after burn-in. */
  get isBurntIn(): Mask {
    return this.age.get(0).greaterThan(this.ensemble.burnIn);
  }

  /** Whether the chain has found a path whose weight is finite and not 0. */
  get isSound(): Mask {
    return this.logDensity.get(0).isFinite();
  }

  /** The rings of the named coordinates start as points, and those of the modes in equilibrium. */
  start(): void {
    const { path, ensemble } = this;
    for (const array of [path.array, this.counts, this.spreads, this.age])
      forEach(array.length, (k) => array.set(k, 0));
    forEach(this.sizes.length, (move) => this.sizes.set(move, Math.sqrt(ensemble.beads)));
    for (const [k, length] of path.lengths.entries()) path.ring(k).shift(ensemble.origin[k] / length);
    for (const bath of path.baths.keys()) this.renewBath(bath, real(0));
    this.electrons.mapping?.draw(this.random);
  }

  /** Leaves the slices up to date. The first sweep has no weight to compare with yet, and leaves the nuclei as they are. */
  sweep(): void {
    const { electrons, random, sizes } = this;
    this.age.set(0, this.age.get(0).add(1));
    this.count(0, real(1));
    if (sizes.length > 0) {
      onlyWhere(this.age.get(0).greaterThan(1), () => {
        forEach(sizes.length, (move) => this.moveNuclei(move));
        if (this.ensemble.wells.length > 0) forEach(transfersPerSweep(this.ensemble), () => this.transfer());
      });
    }
    onlyWhere(this.isBurntIn, () => this.noteCentroids());
    const action = this.action();
    if (electrons.mapping && this.isWeighted) this.count(1 + sizes.length, electrons.mapping.redraw(random));
    else if (electrons.mapping) {
      electrons.mapping.draw(random);
      this.count(1 + sizes.length, real(1));
    }
    const { logDensity, sign } = this.weigh(action);
    this.logDensity.set(0, logDensity);
    this.lastSign.set(0, sign);
  }

  /** Returns the function that gives the potential at a bead which is common to all states, less the free oscillators. */
  commonPotential(): (bead: IndexLike) => Real {
    const { model, surface } = this.ensemble;
    const centroids = this.path.centroids();
    return (bead) => {
      const position = this.path.positionAt(bead);
      const baths = model.baths.map((bath, b) => {
        if (surface || !("coordinate" in bath.target)) return 0;
        const offset = position[bath.target.coordinate].sub(centroids[bath.target.coordinate]);
        const [lambda, collective] = [reorganisationEnergy(bath), position[centroids.length + b]];
        return math("offset * (lambda * offset - collective)", { offset, lambda, collective });
      });
      return model.potential.at(position.slice(0, centroids.length)).common.add(sum(baths));
    };
  }

  /** The half slice at an end of an open chain. */
  halfSlice(bead: number): Slice {
    return sliceOf(potentialAt(this.ensemble.model, this.path.positionAt(bead)).matrix, this.ensemble.tau / 2);
  }

  private get isWeighted(): boolean {
    return this.ensemble.surface?.isWeighted ?? true;
  }

  private moveNuclei(move: Index): void {
    const { path, backup, sizes } = this;
    const size = sizes.get(move);
    this.forGroupOf(move, (group, k) => {
      forEach(this.cellsOf(group, k), (cell) => backup.set(cell, path.array.get(cell)));
      this.propose(group, k, size);
    });
    const present = this.logDensity.get(0);
    const isTaken = this.decide(real(0));
    this.count(move.add(1), isTaken.toReal());

    const isTuning = this.isBurntIn.not().and(present.isFinite());
    const gain = select(isTuning, math("2 * (1 / sqrt(age + 4))", { age: this.age.get(0) }), 0);
    const tuned = math("size * exp((taken - target) * gain)", {
      size,
      taken: isTaken.toReal(),
      target: TARGET_ACCEPTANCE,
      gain,
    });
    this.forGroupOf(move, (group, k) => {
      sizes.set(move, group.kind === "shift" ? tuned : tuned.min(FULL_RENEWAL * this.ensemble.beads));
      forEach(this.cellsOf(group, k), (cell) =>
        path.array.set(cell, select(isTaken, path.array.get(cell), backup.get(cell))),
      );
    });
  }

  /**
   * Exchanges two states, and carries the nuclei from the well of the first to that of the second. The pair in the other
   * order is as likely, and undoes it.
   */
  private transfer(): void {
    const { path, backup, electrons, random } = this;
    const { wells, tau, beads, model } = this.ensemble;
    const from = drawBelow(wells.length, random);
    const other = drawBelow(wells.length - 1, random);
    const to = other.add(other.atLeast(from).toReal());
    const [distances, forces] = (["position", "forces"] as const).map((key) => {
      const rows = wells.map((well) => well[key].map(real));
      return math("end - start", { start: pickRow(rows, from), end: pickRow(rows, to) });
    });
    forEach(backup.length, (cell) => backup.set(cell, path.array.get(cell)));
    for (const [k, length] of path.lengths.entries()) path.ring(k).shift(distances[k].div(length));
    // Other moves leave the action of the free oscillators to their proposals. This one pays for it.
    const costs = model.baths.map((bath, b) => {
      if ("coordinate" in bath.target) return 0;
      const terms = {
        force: forces[b],
        Q: path.collective(b).centroid(),
        lambda: reorganisationEnergy(bath),
        tau,
        beads,
      };
      path.forEachMode(b, ({ number, stiffness, coupling }) =>
        path.ring(number).shift(math("force * tau * coupling / stiffness", { ...terms, coupling, stiffness })),
      );
      path.gather(b);
      return math("tau * beads * force * (Q + lambda * force)", terms);
    });
    electrons.mapping?.exchange(from, to);
    const isTaken = this.decide(sum(costs));
    electrons.mapping?.exchange(from, select(isTaken, from, to));
    forEach(backup.length, (cell) => path.array.set(cell, select(isTaken, path.array.get(cell), backup.get(cell))));
  }

  /** The Metropolis rule for the path as it now is. `cost` is any rise in the action that the weight leaves out. */
  private decide(cost: Real): Mask {
    const [present, trial] = [this.logDensity.get(0), this.weigh(this.action()).logDensity];
    // A chain that starts where the potential is not defined takes the first place where it is.
    const isBetter = log(this.random.uniform()).lessThan(trial.sub(present).sub(cost)).or(present.isFinite().not());
    const isTaken = isBetter.and(trial.isFinite());
    this.logDensity.set(0, select(isTaken, trial, present));
    return isTaken;
  }

  private noteCentroids(): void {
    const { path, spreads } = this;
    const centroids = [...path.centroids(), ...path.baths.map((_, b) => path.collective(b).centroid())];
    const powers = watchedBy(this.ensemble).flatMap(({ place }) => [centroids[place], centroids[place].square()]);
    spreads.setAll(math("sums + more", { sums: spreads.toArray(), more: [real(1), ...powers] }));
  }

  private propose({ kind, from }: MoveGroup, k: Index, size: Real): void {
    if (kind === "bath") this.renewBath(from, size.square().reciprocal());
    else if (kind === "shift") this.proposals.shift(this.path.ring(k), size);
    else if (this.ensemble.isOpen) this.proposals.reshapeOpen(this.path.ring(k), size);
    else this.proposals.reshape(this.path.ring(k), size);
  }

  /** Each mode is tethered in proportion to its own stiffness, so slow and fast ones are renewed alike. */
  private renewBath(bath: number, tether: Real): void {
    const { path, proposals } = this;
    path.forEachMode(bath, ({ number, stiffness }) =>
      proposals.renew(path.ring(number), stiffness, stiffness.mul(tether)),
    );
    path.gather(bath);
  }

  /** Updates the slices, and returns all of the action that is not in them or in the proposals. */
  private action(): Real {
    const { beads, tau, isOpen } = this.ensemble;
    const links = isOpen ? beads - 1 : beads;
    const common = this.commonPotential();
    const whole = repeat(links, real(0), (soFar, bead) => soFar.add(common(bead))).mul(tau);
    const ends = (isOpen ? [0, beads - 1] : []).map((bead) =>
      this.halfSlice(bead).action.add(common(bead).mul(tau / 2)),
    );
    const electronic = this.slices.update(this.path, links);
    return sum([whole, ...ends, this.isWeighted ? electronic : 0]);
  }

  private weigh(action: Real): { logDensity: Real; sign: Real } {
    const { logarithm, sign } = this.electrons.weigh();
    return { logDensity: this.isWeighted ? logarithm.sub(action) : action.neg(), sign };
  }

  private count(place: IndexLike, share: Real): void {
    this.counts.set(place, this.counts.get(place).add(select(this.isBurntIn, share, 0)));
  }

  /** Branches on the group of a move, so that the code which weighs a trial is there only once. */
  private forGroupOf(move: Index, act: (group: MoveGroup, k: Index) => void): void {
    let first = 0;
    for (const group of this.groups) {
      const [k, last] = [move.add(group.from - first), first + group.to - group.from - 1];
      onlyWhere(move.toReal().atLeast(first).and(move.toReal().atMost(last)), () => act(group, k));
      first = last + 1;
    }
  }

  /** The memory that a move changes. */
  private cellsOf({ kind, from }: MoveGroup, k: Index): { from: Index; to: Index } {
    const bath = this.path.baths[from];
    const [first, rings] = kind === "bath" ? [index(bath.first), bath.coupling.length + 1] : [k, 1];
    const length = Ring.lengthOf(this.ensemble.beads);
    return { from: first.mul(length), to: first.add(rings).mul(length) };
  }
}
