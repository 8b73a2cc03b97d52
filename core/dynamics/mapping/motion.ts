/** The moves of a linearised mapping trajectory, and what is seen of it: with the matrix written out, or on the tables of a large model. */

import { math } from "../../formulas/math.js";
import { entryOf, type Matrix, matrixView, scaled, sum, transpose, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { sized, viewOf, zip } from "../../kernel/lists.js";
import { type IndexLike, index, type Real, real, select } from "../../kernel/values.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";
import { Basis, densityOf, squaredModuli } from "../../models/electronic/basis.js";
import { precessionIn } from "../../models/electronic/precession.js";
import { componentsOf, densityOfSpin } from "../../models/electronic/spin.js";
import { hasManyStates, MOST_DIAGONALISED, type Model } from "../../models/model.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";
import { TabledSystem } from "../../models/nuclear/tabled-system.js";
import { type TrajectoryView, trajectoryView } from "../trajectories/view.js";
import { endsOf, momentumIntegral, splitLiouvillian } from "./integrators.js";
import { MappingPropagator, type Scheme, type Trajectory } from "./propagator.js";
import type { PhasePoint, Variables } from "./representations.js";
import type { Moves } from "./splitting.js";

export interface MappingSeen extends TrajectoryView {
  /** Each has as many elements as the density matrix. */
  spin(): Vector;
  field(): Vector;
  /** The canonical variables of the electrons. */
  readonly electrons: PhasePoint;
  readonly monodromy: Matrix;
}

export interface MappingMotion<Moving> extends Pick<Moves<Moving>, "drift" | "interact"> {
  readonly system: System;
  start(nuclei: Nuclei, variables: Variables): Moving;
  nucleiOf(moving: Moving): Nuclei;
  inspect(moving: Moving): MappingSeen;
}

export function smallMotion<Electrons>(
  model: Model,
  scheme: Scheme<Electrons>,
  monodromy: boolean,
): MappingMotion<Trajectory<Electrons>> {
  const mapping = new MappingPropagator(model, scheme);
  return {
    system: mapping.system,
    start: (nuclei, variables) => mapping.start(nuclei, variables, { monodromy }),
    drift: (trajectory, t) => mapping.drift(trajectory, t),
    interact: (trajectory, t, part) => mapping.interact(trajectory, t, part),
    nucleiOf: ({ point }) => point.nuclei,
    inspect(trajectory) {
      const { nuclei, electrons } = trajectory.point;
      const potential = mapping.potentialAt(nuclei);
      const spin = scheme.representation.spin(electrons);
      const excess = precessionIn(potential.field, false).populations(spin.vector);
      const adiabatic = math("excess + trace / states", { excess, trace: spin.trace, states: model.states });
      return {
        ...trajectoryView(mapping.system, nuclei, {
          energy: potential.energy(spin),
          density: densityOfSpin(spin),
          adiabatic,
        }),
        spin: () => spin.vector,
        field: () => potential.field,
        electrons: scheme.representation.canonical(electrons),
        monodromy: mapping.monodromy(trajectory),
      };
    },
  };
}

/** The other integrators need the eigenvectors or the spin vector. */
export const worksOnTables = ({ integrator }: { readonly integrator: unknown }): boolean =>
  integrator === momentumIntegral || integrator === splitLiouvillian;

interface OnTables {
  readonly nuclei: Nuclei;
  /** (X + iP) / sqrt(2). A spin vector that starts from such variables stays one that they describe. */
  readonly amplitudes: Amplitudes;
  /** What to take from each squared amplitude, so that the populations add up to 1. */
  readonly surplus: Real;
}

export function tabledMotion<Electrons>(
  model: Model,
  { representation, integrator, split }: Scheme<Electrons>,
): MappingMotion<OnTables> {
  const { states } = model;
  const system = new TabledSystem(model);
  const { zeroPoint } = representation;
  const ofPopulations = ({ surplus }: OnTables): Real => (zeroPoint === undefined ? surplus : real(zeroPoint / 2));
  // To move the mean of the diagonal out of the mapping matrix is to make the populations that feel it add up to 1.
  const ofEnergy = (now: OnTables): Real => (split === "traceless" ? now.surplus : ofPopulations(now));
  return {
    system,
    start(nuclei, variables) {
      const amplitudes = zip([sized(variables, hasManyStates(model))], (z) => z.scale(Math.SQRT1_2));
      return { nuclei, amplitudes, surplus: sum(squaredModuli(amplitudes)).sub(1).div(states) };
    },
    drift: (now, t) => ({ ...now, nuclei: system.drift(now.nuclei, t) }),
    interact(now, t, part) {
      const surfaces = system.surfacesAt(now.nuclei);
      const { potential } = surfaces;
      const { amplitudes, shift, weights: exact } = surfaces.evolve(now.amplitudes, t);
      const atEnds = (): Vector[] => {
        const [first, last] = endsOf(part, now.amplitudes, amplitudes).map((c) => potential.weightsOf(densityOf(c)));
        return first.map((each, k) => math("(each + other) * (t / 2)", { each, other: last[k], t }));
      };
      const [populations, ...coherences] = integrator === momentumIntegral ? exact : atEnds();
      const removed = ofEnergy(now).mul(t);
      const impulse = potential.force([viewOf([populations], (share) => share.sub(removed)), ...coherences], t);
      const mean = split === "traceless" ? sum(potential.hamiltonian.diagonal).div(states) : real(0);
      const phase = Complex.phase(mean.sub(shift).mul(t));
      return {
        ...now,
        nuclei: system.kick(now.nuclei, impulse, t),
        amplitudes: zip([amplitudes], (c) => c.mul(phase)),
      };
    },
    nucleiOf: ({ nuclei }) => nuclei,
    inspect(now) {
      const { nuclei, amplitudes } = now;
      const [surfaces, pure, removed] = [system.surfacesAt(nuclei), densityOf(amplitudes), ofPopulations(now)];
      const { hamiltonian } = surfaces.potential;
      const density = matrixView(states, hasManyStates(model), (m: IndexLike, n: IndexLike) =>
        entryOf(pure, m, n).sub(
          new Complex(m === n ? removed : select(index(m).toReal().equals(index(n).toReal()), removed, 0)),
        ),
      );
      const energy = surfaces.meanEnergy(amplitudes).sub(sum(hamiltonian.diagonal).mul(ofEnergy(now)));
      const adiabatic =
        states > MOST_DIAGONALISED
          ? []
          : math("squares - removed", { squares: surfaces.adiabats.populations(amplitudes), removed });
      const columns = (): Matrix<Complex> =>
        zip([Basis.diabatic(states, hasManyStates(model)).rows], (unit) => hamiltonian.times(unit));
      const part = (key: "re" | "im"): Vector =>
        scaled(
          viewOf([amplitudes], (c) => c[key]),
          Math.SQRT2,
        );
      return {
        ...trajectoryView(system, nuclei, { energy, density, adiabatic }),
        spin: () => componentsOf(pure),
        field: () => componentsOf(transpose(columns())),
        electrons: { q: part("re"), p: part("im") },
        monodromy: [],
      };
    },
  };
}
