/**
 * A harmonic bath whose positions and momenta are Hermitian matrices. Each of the numbers that store them moves like an
 * ordinary forced oscillator. That is linear, so the four stages of a Runge-Kutta step need only four sums over the
 * modes, and the modes themselves are visited once a step. `Oscillators` cannot serve: its modes are numbers, and move by
 * kicks and drifts, where the paper's scheme takes subsystem and bath through the same Runge-Kutta stages.
 */

import { math } from "../../../formulas/math.js";
import { sum, traceOfProduct, transform } from "../../../kernel/algebra.js";
import { realPart } from "../../../kernel/complex-algebra.js";
import { forEach, repeat } from "../../../kernel/control.js";
import { type Hermitian, unpack } from "../../../kernel/hermitian.js";
import { LaneArray, Table } from "../../../kernel/memory.js";
import type { RandomStream } from "../../../kernel/random.js";
import { type Index, type IndexLike, index, type Real, real } from "../../../kernel/values.js";
import type { Modes } from "../../../models/bath.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import type { InitialConditions } from "../../../models/initial.js";
import { momentumSpread } from "../../../models/nuclear/bath-start.js";
import { total } from "../../../numerics/arrays.js";

/** The time of each stage, in steps. */
export const STAGE_TIMES = [0, 0.5, 0.5, 1];
const STAGES = STAGE_TIMES.length;

type MatrixMode = readonly [position: Real, momentum: Real];

export class MatrixBath {
  private readonly count: number;
  /** The numbers in one matrix. `e` counts them. */
  private readonly size: number;
  /** Mode j has its number e at e * count + j. */
  private readonly position: LaneArray;
  private readonly momentum: LaneArray;
  /** For each e: the sums of c R, c P, c w^2 R and c w^2 P; and the force on the first of them at each stage. */
  private readonly sums: LaneArray;
  private readonly forces: LaneArray;
  private readonly perMode: Record<"coupling" | "stiffness" | "stiffCoupling" | "cos" | "sin" | "stiffSin", Table>;
  private readonly perStage: Record<"elapsed" | "isThird" | "isFourth", Table>;

  constructor(
    private readonly modes: Modes,
    readonly operator: readonly (readonly number[])[],
    private readonly dt: number,
  ) {
    this.count = modes.frequencies.length;
    this.size = operator.length * operator.length;
    [this.position, this.momentum] = [0, 1].map(() => new LaneArray(this.size * this.count));
    [this.sums, this.forces] = [0, 1].map(() => new LaneArray(this.size * STAGES));
    const stiffness = modes.frequencies.map((w) => w * w);
    // cos(w dt) and sin(w dt) / w, as far as the method's order takes their series.
    const sin = stiffness.map((k) => dt * (1 - (k * dt * dt) / 6));
    this.perMode = {
      coupling: new Table(modes.couplings),
      stiffness: new Table(stiffness),
      stiffCoupling: new Table(stiffness.map((k, j) => k * modes.couplings[j])),
      cos: new Table(stiffness.map((k) => 1 - ((k * dt * dt) / 2) * (1 - (k * dt * dt) / 12))),
      sin: new Table(sin),
      stiffSin: new Table(sin.map((value, j) => value * stiffness[j])),
    };
    this.perStage = {
      elapsed: new Table(STAGE_TIMES.map((time) => time * dt)),
      isThird: new Table([0, 0, 1, 0]),
      isFourth: new Table([0, 0, 0, 1]),
    };
  }

  /** Thermal numbers times the identity, about the equilibrium under a steady `force`. Returns the sum of c R. */
  sample(start: InitialConditions["bath"], force: number, random: RandomStream): Real {
    const { frequencies, couplings } = this.modes;
    const spreads = frequencies.map((w) => momentumSpread(start, w));
    const table = new Table(
      frequencies.flatMap((w, j) => [spreads[j] / w, spreads[j], (force * couplings[j]) / (w * w)]),
    );
    for (const array of [this.position, this.momentum, this.forces]) forEach(array.length, (k) => array.set(k, 0));
    forEach(this.count, (j) => {
      const [a, b] = random.normalPair();
      const [width, momentumWidth, centre] = [0, 1, 2].map((k) => table.get(j.mul(3).add(k)));
      for (let e = 0; e < this.size; e += this.operator.length + 1) {
        this.position.set(j.add(e * this.count), a.mul(width).add(centre));
        this.momentum.set(j.add(e * this.count), b.mul(momentumWidth));
      }
    });
    forEach(this.size, (e) => this.sweep(e, (mode) => mode));
    return this.sums.get(0);
  }

  /** Keeps the force at a stage. `projectors` holds the number e of the matrix of every |m><n|. */
  recordForce(stage: IndexLike, e: Index, projectors: Hermitian): void {
    const operator = this.operator.map((row) => row.map(real));
    this.forces.set(e.mul(STAGES).add(stage), traceOfProduct(realPart(projectors), operator).neg());
  }

  /** The number e of the sum of c R at a stage. */
  collective(stage: Index, e: Index): Real {
    const { dt, perStage } = this;
    const [position, velocity, spring, springRate] = this.fourAt(this.sums, e);
    const strength = total(this.modes.couplings.map((c) => c * c));
    const [first, second] = math("force * strength - spring", { force: this.fourAt(this.forces, e), strength, spring });
    return sum([
      position,
      velocity.mul(perStage.elapsed.get(stage)),
      math("first * (dt^2 / 4)", { first, dt }).mul(perStage.isThird.get(stage)),
      math("(second - springRate * (dt / 2)) * (dt^2 / 2)", { second, springRate, dt }).mul(
        perStage.isFourth.get(stage),
      ),
    ]);
  }

  /** Moves the modes, once the forces of all four stages are known. */
  finishStep(): void {
    const { dt } = this;
    const { coupling, stiffCoupling, cos, sin, stiffSin } = this.perMode;
    forEach(this.size, (e) => {
      const [f1, f2, f3, f4] = this.fourAt(this.forces, e);
      const forces = { f1, f2, f3, f4, dt };
      // What the forces add to the position and the momentum of a mode, per unit of c and of c w^2.
      const direct = [
        math("(f1 + f2 + f3) * (dt^2 / 6)", forces),
        math("(f1 + 2 * (f2 + f3) + f4) * (dt / 6)", forces),
      ];
      const stiff = [math("-f1 * (dt * dt * dt * dt / 24)", forces), math("-(f1 + f2) * (dt * dt * dt / 12)", forces)];
      this.sweep(e, ([R, P], j) => {
        const [dR, dP] = math("direct * c + stiff * cw2", {
          direct,
          stiff,
          c: coupling.get(j),
          cw2: stiffCoupling.get(j),
        });
        const mode = { R, P, dR, dP, cosine: cos.get(j), sine: sin.get(j), stiffSine: stiffSin.get(j) };
        return [math("R * cosine + P * sine + dR", mode), math("P * cosine - R * stiffSine + dP", mode)];
      });
    });
  }

  /** Expectations of symmetrised products. The potential includes the coupling, by the force last recorded at stage 0. */
  energies(state: Amplitudes): { kinetic: Real; potential: Real } {
    const image = (array: LaneArray, first: IndexLike, stride: number): Amplitudes =>
      transform(unpack(Array.from({ length: this.size }, (_, e) => array.get(index(first).add(e * stride)))), state);
    const overlap = (a: Amplitudes, b: Amplitudes): Real => sum(a.map((value, n) => value.conjugate().mul(b[n]).re));
    const coupling = overlap(image(this.sums, 0, STAGES), image(this.forces, 0, STAGES)).neg();
    return repeat(this.count, { kinetic: real(0), potential: coupling }, ({ kinetic, potential }, j) => {
      const [position, momentum] = [this.position, this.momentum].map((array) => image(array, j, this.count));
      return {
        kinetic: kinetic.add(overlap(momentum, momentum).mul(0.5)),
        potential: potential.add(overlap(position, position).mul(this.perMode.stiffness.get(j)).mul(0.5)),
      };
    });
  }

  private fourAt(array: LaneArray, e: Index): Real[] {
    return STAGE_TIMES.map((_, k) => array.get(e.mul(STAGES).add(k)));
  }

  /** Changes the number e of every mode, and brings its sums up to date. */
  private sweep(e: Index, change: (mode: MatrixMode, j: Index) => MatrixMode): void {
    const { coupling, stiffCoupling } = this.perMode;
    const sums = repeat(this.count, [0, 0, 0, 0].map(real), (partial, j) => {
      const at = e.mul(this.count).add(j);
      const mode = change([this.position.get(at), this.momentum.get(at)], j);
      this.position.set(at, mode[0]);
      this.momentum.set(at, mode[1]);
      const terms = [coupling, stiffCoupling].flatMap((table) => mode.map((value) => value.mul(table.get(j))));
      return math("partial + terms", { partial, terms });
    });
    this.sums.setAll(sums, e.mul(STAGES));
  }
}
