/** The systems that KC-RPMD samples: the seam, the soft wells of the windows, and the true ones of the dynamics. */

import { withGradient } from "../../../dynamics/expansions.js";
import { thermalBeta } from "../../../dynamics/options.js";
import { perCoordinate } from "../../../dynamics/rings/checks.js";
import { Group, type Kind } from "../../../dynamics/rings/group.js";
import { degreesOfFreedom, type Mechanics, type ThermalSystem } from "../../../dynamics/rings/mechanics.js";
import { kindsOf, lightening, RingNuclei } from "../../../dynamics/rings/nuclei.js";
import { meanOverSlices } from "../../../dynamics/rings/slices.js";
import { centroidOf, Variable } from "../../../dynamics/rings/variable.js";
import { buildVariable, parseVariable } from "../../../dynamics/rings/variable-formulas.js";
import { operationsPerForce } from "../../../dynamics/trajectories/start.js";
import { math } from "../../../formulas/math.js";
import { sum, type Vector } from "../../../kernel/algebra.js";
import { type Real, real } from "../../../kernel/values.js";
import { reorganisationEnergy } from "../../../models/bath.js";
import { potentialAt } from "../../../models/potential/potential.js";
import { total } from "../../../numerics/arrays.js";
import { onFirstDiabat } from "../umbrella/one-surface.js";
import { type CrossingSurvey, spaceOf } from "./crossing.js";
import { classicalPotential, ringPotential } from "./forces.js";
import type { KineticJob } from "./options.js";
import { type Auxiliary, SEAM_AVERAGES, seamIntegrands } from "./parameters.js";
import { weightTerms } from "./weights.js";

/** Rings whose masses let every coordinate move at one pace. `added` are curvatures besides the reactant's own. */
function ringsOf(
  job: KineticJob,
  { curvature }: CrossingSurvey,
  added: readonly number[],
  beads: number,
  step: number,
): Kind[] {
  const { model, options } = job;
  const [beta, space] = [thermalBeta(job), spaceOf(job)];
  const given = perCoordinate(options.sampling.masses, model, ["method", "sampling", "masses"]);
  const named = model.coordinates.map(({ mass }, k) => {
    const pull = total(
      model.baths.map((bath) =>
        "coordinate" in bath.target && bath.target.coordinate === k ? reorganisationEnergy(bath) : 0,
      ),
    );
    return {
      beads,
      samplingMass: given[k] ?? mass * lightening(curvature[k] + added[k] + (2 * pull) / mass, beads, beta, step),
    };
  });
  const stiffening = model.baths.map((bath) => {
    const k = space.named + space.stateBaths.indexOf(bath);
    return k < space.named ? 1 : 1 + added[k] / curvature[k];
  });
  return kindsOf(model, beta, { named, bathBeads: beads, samplingStep: step, stiffening });
}

/** The arguments of the potential at the lowest crossing. */
function crossingPoint(job: KineticJob, { position }: CrossingSurvey): Vector {
  const { named, scales, stateBaths } = spaceOf(job);
  const plain = position.map((x, k) => x * scales[k]);
  const collective = job.model.baths.map((bath) =>
    stateBaths.includes(bath) ? plain[named + stateBaths.indexOf(bath)] : 0,
  );
  return [...plain.slice(0, named), ...collective].map(real);
}

/** Classical nuclei in state 0, whose variable is the gap. It observes what eq. 17 averages. */
export function seamSystem(job: KineticJob, crossing: CrossingSurvey, step: number): ThermalSystem {
  const { model } = job;
  const beta = thermalBeta(job);
  const nothingAdded = crossing.curvature.map(() => 0);
  const kinds = ringsOf(job, crossing, nothingAdded, 1, step);
  const strengths = [
    ...model.coordinates.map(() => 1),
    ...model.baths.map(({ couplings }) => Math.sqrt(total(couplings.map((c) => c * c)))),
  ];
  const gapAt = (position: Vector): Real => {
    const { matrix } = potentialAt(model, position);
    return matrix[0][0].sub(matrix[1][1]);
  };
  const energyAndForce = (position: Vector): Vector => onFirstDiabat(model, position);
  function build(): Mechanics {
    const nuclei = new RingNuclei(model, kinds, beta);
    return {
      groups: nuclei.groups,
      variables: [new Variable(nuclei.centroids(), gapAt)],
      forces: () => nuclei.forces((store) => meanOverSlices(nuclei.arguments, energyAndForce, store)),
      place() {
        nuclei.collapse(crossingPoint(job, crossing));
        return true;
      },
      redraw: (random) => nuclei.redraw(random),
      observe() {
        const position = nuclei.centroids().map((term) => term.measure(false));
        const forces = math("slopes * strengths", { slopes: withGradient(gapAt, position).slice(1), strengths });
        return seamIntegrands(potentialAt(model, position).matrix[0][1], forces);
      },
    };
  }
  return { beta, kinds, build, observed: SEAM_AVERAGES.length, operationsPerStep: 2 * operationsPerForce(model) };
}

/**
 * The nuclei and y. With `soft` wells it is for the windows, and observes what each term of the true weight is of its own.
 */
export function kineticSystem(
  job: KineticJob,
  crossing: CrossingSurvey,
  auxiliary: Auxiliary,
  step: number,
  soft: boolean,
): ThermalSystem {
  const { model, options } = job;
  const beta = thermalBeta(job);
  const { penalty, prefactor, mass, friction } = auxiliary;
  const beads = options.nuclei === "quantum" ? options.beads : 1;
  const sharp = { beta, penalty, prefactor, width: options.width, stiffness: options.stiffness, isCut: true };
  const constraint = soft ? { ...sharp, stiffness: options["soft-stiffness"], isCut: false } : sharp;
  const written = soft ? options["second-variable"] : undefined;
  const second = written === undefined ? [] : [parseVariable(written, model, ["method", "second-variable"])];

  // The curvature of a w^2 / beta, through the gap and through the coupling. A quarter of it leaves room for its spread.
  const coupling = crossing.averages[1] / crossing.averages[0];
  const confinement = crossing.gapSlope.map((slope, k) => {
    const [across, along] = [slope / coupling, crossing.couplingSlope[k] / crossing.coupling];
    return (2 * penalty * across * across + 4 * along * along) / (4 * beta);
  });
  const springs = (options.windows ?? []).flatMap(({ spring }) => spring);
  const wall = Math.max(0, ...springs) + (options["soft-stiffness"] * options["soft-stiffness"]) / beta;
  const y: Kind = {
    name: "the auxiliary variable",
    beads: 1,
    friction,
    masses: { dynamics: [mass], sampling: [lightening(wall / 4, 1, beta, step)] },
  };
  const kinds = ringsOf(job, crossing, confinement, beads, step);

  function build(): Mechanics {
    const [nuclei, group] = [new RingNuclei(model, kinds, beta), new Group(y, beta)];
    const potential = (beads > 1 ? ringPotential : classicalPotential)(model, nuclei.arguments, options.beads, beta);
    return {
      groups: [...nuclei.groups, group],
      variables: [centroidOf(group), ...second.map((formula) => buildVariable(formula, model, nuclei.named))],
      forces: () =>
        nuclei.forces((store) => {
          const { energy, onAuxiliary } = potential.forces(group.centroid(), constraint, store);
          group.setForce(group.site(0), onAuxiliary);
          return energy;
        }),
      place([target]) {
        nuclei.collapse(crossingPoint(job, crossing));
        group.move(() => target);
        return false;
      },
      redraw: (random) => nuclei.redraw(random),
      observe() {
        nuclei.gather();
        const [electronic, at] = [potential.electronic(), group.centroid()];
        const [wanted, sampled] = [sharp, constraint].map((each) => weightTerms(electronic, at, each));
        const tops = { wanted: wanted.top, sampled: sampled.top };
        return math("terms * (exp(wanted - sampled) / norm)", {
          ...tops,
          terms: wanted.terms,
          norm: sum(sampled.terms),
        });
      },
    };
  }
  const operationsPerStep =
    600 + beads * (operationsPerForce({ ...model, baths: [] }) + 100) + 16 * degreesOfFreedom({ kinds });
  return { beta, kinds: [...kinds, y], build, observed: 3, operationsPerStep };
}
