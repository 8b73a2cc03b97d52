/**
 * The equations of motion of MV-RPMD and mean-field RPMD, from tau H = (springs + kinetic energy + V0) tau + |z|^2 -
 * log |Theta|. The term |z|^2 only turns a phase of each bead that nothing sees, and is left out of the motion.
 */

import { ThermalPath } from "../../../dynamics/rings/path.js";
import { math } from "../../../formulas/math.js";
import { sum, traceOfProduct, type Vector } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { forEach, repeat } from "../../../kernel/control.js";
import { exp } from "../../../kernel/elementary/exponential.js";
import { LaneArray } from "../../../kernel/memory.js";
import { type Index, type IndexLike, index, type Real, real } from "../../../kernel/values.js";
import { LocalPotential, potentialAt } from "../../../models/potential/potential.js";
import type { PathIntegral } from "../problem.js";
import { Products } from "../products.js";
import { MeanOverBeads, Slices } from "../slices.js";
import { MappingBeads } from "../theta.js";

/** A point of phase space, or its rate of change. The momenta have the layout of a path, and 0 where that has no bead. */
export interface RingPoint {
  readonly positions: ThermalPath;
  readonly momenta: ThermalPath;
  readonly variables: MappingBeads | undefined;
}

/** What is seen of a trajectory at an output time. */
export interface Measurement {
  readonly sign: Real;
  readonly theta: Real;
  /** tau H */
  readonly energy: Real;
  /** Gamma_nn / Theta, and its mean over all the beads at which the ring could be cut. */
  readonly lastPopulations: Vector;
  readonly populations: Vector;
  readonly occupations: Vector;
  readonly centroids: Vector;
}

export class Flow {
  /** The numbers in a point of phase space. */
  readonly size: number;
  /** Where `evaluate` and `inspect` look. */
  readonly point: LaneArray;
  private readonly cells: number;
  private readonly layout: ThermalPath;
  private readonly here: RingPoint;
  private readonly slices: Slices;
  private readonly products: Products;

  constructor(
    private readonly problem: PathIntegral,
    private readonly isMapped: boolean,
  ) {
    this.cells = ThermalPath.lengthOf(problem);
    this.size = 2 * this.cells + (isMapped ? MappingBeads.lengthOf(problem) : 0);
    this.point = new LaneArray(this.size, "scratch");
    this.layout = new ThermalPath(problem, this.point);
    this.here = this.phaseIn(this.point);
    this.slices = new Slices(problem);
    this.products = new Products(problem, this.slices, this.here.variables);
  }

  phaseIn(array: LaneArray, start: IndexLike = 0): RingPoint {
    const after = (paths: number): Index => index(start).add(paths * this.cells);
    return {
      positions: this.layout.alike(array, start),
      momenta: this.layout.alike(array, after(1)),
      variables: this.isMapped ? new MappingBeads(this.problem, array, after(2)) : undefined,
    };
  }

  /** Writes the rate of change of `point` into `array` from `start` on, and returns the sign of Theta. */
  evaluate(array: LaneArray, start: Index): Real {
    const { cells, point, slices } = this;
    const rate = 1 / this.problem.tau;
    const rates = this.phaseIn(array, start);
    this.prepare();
    const { sign } = this.products.backward();
    this.products.forward((bead, around, z) => {
      slices.keepDensity(bead, around.slope(z));
      const velocity = z && around.gradient(z).map((slope) => slope.mul(new Complex(0, rate)));
      if (velocity) rates.variables?.set(bead, velocity);
      return z;
    });
    forEach(cells, (cell) => array.set(start.add(cell), point.get(cell.add(cells)).mul(rate)));
    this.writeForces(rates.momenta);
    return sign;
  }

  inspect(): Measurement {
    const { model, beads, tau } = this.problem;
    const { positions, variables } = this.here;
    const action = this.prepare();
    const { logarithm, sign } = this.products.backward();
    const [last, mean] = [new LaneArray(model.states, "scratch"), new MeanOverBeads(this.problem)];
    this.products.forward((bead, around, z) => {
      const populations = this.slices.populations(bead, around.slope(z));
      last.setAll(populations);
      mean.add(populations);
      return z;
    });
    const common = repeat(beads, real(0), (soFar, bead) =>
      soFar.add(potentialAt(model, positions.positionAt(bead)).common),
    );
    const squares = (from: number, to: number): Real =>
      repeat({ from, to }, real(0), (soFar, k) => soFar.add(this.point.get(k).square()));
    const quadratic = math("p2 / 2 + z2", {
      p2: squares(this.cells, 2 * this.cells),
      z2: squares(2 * this.cells, this.size),
    });
    const { springs, oscillators } = positions.harmonicAction();
    return {
      sign,
      theta: exp(logarithm.sub(action)).mul(sign),
      energy: sum([springs, oscillators, quadratic, common.mul(tau), action.sub(logarithm)]),
      lastPopulations: last.toArray(),
      populations: mean.value(),
      occupations: variables?.occupations() ?? [],
      centroids: positions.centroids(),
    };
  }

  /** Brings all that follows from the beads up to date, and returns the action that the slices leave out. */
  private prepare(): Real {
    const { positions } = this.here;
    positions.forEachRing((number) => positions.ring(number).close());
    for (const bath of positions.baths.keys()) positions.gather(bath);
    return this.slices.update(positions);
  }

  /** Each bead feels the potential through its density matrix, which holds all that the other beads add. */
  private writeForces(forces: ThermalPath): void {
    const { model, beads, tau } = this.problem;
    const { positions } = this.here;
    const named = model.coordinates.length;
    const pulls = model.baths.map(() => new LaneArray(beads, "scratch"));
    const densityAt = this.slices.beadDensities();
    forEach(beads, (bead) => {
      const density = densityAt(bead);
      const potential = new LocalPotential(model, positions.positionAt(bead));
      const gradient = potential.gradientOf(potential.common.add(traceOfProduct(density, potential.matrix)));
      for (const [k, length] of positions.lengths.entries()) {
        const [springs, slope] = [positions.ring(k).pull(bead), gradient[k]];
        forces.ring(k).set(bead, math("springs * (1 / tau) - slope * length", { springs, slope, length, tau }));
      }
      for (const [bath, slopes] of pulls.entries()) slopes.set(bead, gradient[named + bath]);
    });
    for (const [bath, slopes] of pulls.entries()) {
      positions.forEachMode(bath, ({ number, stiffness, coupling }) => {
        const ring = positions.ring(number);
        forEach(beads, (bead) => {
          const terms = {
            springs: ring.pull(bead),
            x: ring.at(bead),
            slope: slopes.get(bead),
            stiffness,
            coupling,
            tau,
          };
          forces.ring(number).set(bead, math("(springs - stiffness * x) * (1 / tau) - coupling * slope", terms));
        });
      });
    }
  }
}
