/** The dynamics of both MASH methods: the nuclei move on the adiabatic state that has the largest population. */

import type * as z from "zod";
import type { Job } from "../../dynamics/method.js";
import type { Dynamics } from "../../dynamics/trajectories/dynamics.js";
import { ensembleOptions } from "../../dynamics/trajectories/ensemble.js";
import { frictionOption } from "../../dynamics/trajectories/langevin.js";
import { startOf } from "../../dynamics/trajectories/start.js";
import { math } from "../../formulas/math.js";
import type { Vector } from "../../kernel/algebra.js";
import { dot, pick, sum } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { choose, when } from "../../kernel/control.js";
import type { Hermitian } from "../../kernel/hermitian.js";
import { fold, numbersOf, viewOf, zip } from "../../kernel/lists.js";
import type { RandomStream } from "../../kernel/random.js";
import type { Real } from "../../kernel/values.js";
import type { Amplitudes, Frame } from "../../models/electronic/adiabats.js";
import { squaredModuli, weighted } from "../../models/electronic/basis.js";
import type { Surfaces } from "../../models/electronic/surfaces.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Nuclei } from "../../models/nuclear/system.js";
import { pickAmplitude } from "./couplings.js";
import type { HoppingView } from "./family.js";
import { hoppingDynamics } from "./family.js";
import { followTrivialCrossings, overlapsOf, renumberedState } from "./trivial-crossing.js";
import type { Walk, Walker } from "./walker.js";

export const mashOptions = { friction: frictionOption(), ...ensembleOptions };

type MashOptions = z.output<z.ZodObject<typeof mashOptions>>;

export interface MashState<Weights> {
  readonly walker: Walker;
  /** Diabatic, and half a step ahead of the nuclei, so that the two halves of their motion at one position merge. */
  readonly ahead: Amplitudes;
  readonly frame: Frame;
  readonly weights: Weights;
}

/** What sets the two methods apart. */
export interface MashEstimator<Weights> {
  /** Draws the diabatic amplitudes. `pure` has those of the initial state. */
  draw(outset: { walk: Walk; initial: InitialConditions; nuclei: Nuclei; surfaces: Surfaces; pure: Amplitudes }): {
    amplitudes: Amplitudes;
    weights: Weights;
  };
  estimate(
    weights: Weights,
    amplitudes: Amplitudes,
    surfaces: Surfaces,
    active: Real,
  ): { adiabatic: Vector; density: Hermitian };
}

export function placeOfLargest(values: Vector): Real {
  const candidates = viewOf([values, numbersOf(values)], (value, place) => ({ value, place }));
  return fold(candidates, candidates[0], (best, next) => choose(next.value.greaterThan(best.value), next, best)).place;
}

/** Uniform on the unit sphere. */
export function uniformAmplitudes(like: Amplitudes, random: RandomStream): Amplitudes {
  const normal = zip([like], () => new Complex(...random.normalPair()));
  const factor = sum(squaredModuli(normal)).sqrt().reciprocal();
  return zip([normal], (c) => c.scale(factor));
}

/** Uniform on the part of it where the first element is the largest. */
export function capAmplitudes(like: Amplitudes, random: RandomStream): Amplitudes {
  const c = uniformAmplitudes(like, random);
  const place = placeOfLargest(squaredModuli(c));
  const [first, largest] = [c[0], pickAmplitude(c, place)];
  return zip([c, numbersOf(c)], (own, n) => choose(n.equals(0), largest, choose(n.equals(place), first, own)));
}

/** Half the rate at which the motion fills state a, per unit of velocity: the sum over k of Re(conj(c_k) d_ka c_a). */
function filling(surfaces: Surfaces, c: Amplitudes, a: Real): Vector {
  const { basis, energies } = surfaces.adiabats;
  const overGaps = math("if(abs(own - E) > 1e-100, 1 / (own - E), 0)", { own: pick(energies, a), E: energies });
  return surfaces.couplingBetween(basis.combine(weighted(c, overGaps)), basis.combine(weighted(c, surfaces.allOn(a))));
}

function step<Weights>(walk: Walk, state: MashState<Weights>): MashState<Weights> {
  const { system, dt } = walk;
  const before = state.walker;
  const {
    walker: arrived,
    surfaces,
    seen: { active },
  } = walk.move(
    before,
    ({ adiabats }) => ({
      active: followTrivialCrossings(overlapsOf(adiabats, state.frame), before.active, (becomes) =>
        renumberedState(becomes, before.active),
      ),
    }),
    { near: state.frame },
  );
  const { adiabats } = surfaces;
  const target = placeOfLargest(adiabats.populations(state.ahead));
  const walker = when(target.equals(active).not(), arrived, () => {
    const c = adiabats.basis.project(adiabats.evolve(state.ahead, dt / 2));
    const direction = math("own - other", { own: filling(surfaces, c, active), other: filling(surfaces, c, target) });
    // A trajectory that was turned back is on its way out, and must not be turned again. Past a crossing that is
    // narrower than the step, the coupling no longer tells which way the populations went.
    const isLosing = dot(direction, system.velocity(arrived.nuclei)).lessThan(0);
    const isSudden = pick(adiabats.persistence(state.frame), active).lessThan(0.5);
    const context = { from: before.nuclei.position, coupling: () => direction };
    return when(isLosing.or(isSudden), arrived, () => walk.attempt(arrived, surfaces, target, context));
  });
  return { walker, ahead: adiabats.evolve(state.ahead, dt), frame: adiabats.frame, weights: state.weights };
}

export function mashDynamics<Weights>(
  job: Job<MashOptions>,
  { draw, estimate }: MashEstimator<Weights>,
): Dynamics<MashState<Weights>, HoppingView<MashState<Weights>>> {
  const { dt } = startOf(job);
  const now = ({ ahead }: MashState<Weights>, { adiabats }: Surfaces): Amplitudes => adiabats.evolve(ahead, -dt / 2);
  // The right equilibrium is reached only if every frustrated hop is reversed.
  const rules = {
    rescale: "coupling",
    frustrated: "reverse",
    "by-state": false,
    "diabatic-estimator": "amplitude",
  } as const;
  return hoppingDynamics<MashState<Weights>>(
    { ...job, options: { ...job.options, ...rules } },
    {
      start(walk, initial) {
        const { walker, surfaces, amplitudes: pure } = walk.start(initial);
        const { amplitudes, weights } = draw({ walk, initial, nuclei: walker.nuclei, surfaces, pure });
        const { adiabats } = surfaces;
        const active = placeOfLargest(adiabats.populations(amplitudes));
        const ahead = adiabats.evolve(amplitudes, dt / 2);
        return { walker: { ...walker, active, force: surfaces.force(active) }, ahead, frame: adiabats.frame, weights };
      },
      step,
      diabaticAmplitudes: now,
      frame: ({ frame }) => frame,
      estimate: (state, surfaces) => estimate(state.weights, now(state, surfaces), surfaces, state.walker.active),
    },
  );
}
