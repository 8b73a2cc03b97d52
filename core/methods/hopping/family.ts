/** What the hopping methods share besides the walker: options, estimators and results. */

import type * as z from "zod";
import { coordinateAxis, stateAxis } from "../../dynamics/axes.js";
import type { Job } from "../../dynamics/method.js";
import { followedObservables, type Observable, trajectoryObservables } from "../../dynamics/observables.js";
import { byStateOption } from "../../dynamics/options.js";
import { diagnostic, type Quantities } from "../../dynamics/results.js";
import { anySystemWithDistinctStates } from "../../dynamics/trajectories/degeneracy.js";
import type { Dynamics } from "../../dynamics/trajectories/dynamics.js";
import { ensembleOptions } from "../../dynamics/trajectories/ensemble.js";
import { frictionOption, langevinOf } from "../../dynamics/trajectories/langevin.js";
import { operationsOnTables, operationsPerForce, SAMPLED_STARTS, startOf } from "../../dynamics/trajectories/start.js";
import { type TrajectoryView, trajectoryView } from "../../dynamics/trajectories/view.js";
import { addedLater, choice } from "../../job/fields.js";
import type { Vector } from "../../kernel/algebra.js";
import { repeat } from "../../kernel/control.js";
import { flattened, numbersOf, sliceOf, viewOf } from "../../kernel/lists.js";
import { type Mask, type Real, select } from "../../kernel/values.js";
import type { Amplitudes, Frame } from "../../models/electronic/adiabats.js";
import type { Surfaces } from "../../models/electronic/surfaces.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import { MOST_DIAGONALISED } from "../../models/model.js";
import type { System } from "../../models/nuclear/system.js";
import { systemOf } from "../../models/nuclear/tabled-system.js";
import { estimateOn, estimatorOption } from "./corrections.js";
import type { HopRules } from "./rescale.js";
import { Walk, type Walker } from "./walker.js";

export const FSSH2_PAPER =
  'L. Araujo, C. Lasser and B. Schmidt, "FSSH-2: Fewest Switches Surface Hopping with robust switching probability" (2024)';

export function frustratedOption(usual: HopRules["frustrated"]): z.ZodType<HopRules["frustrated"]> {
  return choice(["keep", "reverse", "jasper-truhlar"])
    .default(usual)
    .describe("What a hop that lacks the energy does to the motion in that direction");
}

export const hoppingOptions = {
  rescale: choice(["coupling", "momentum"])
    .default("coupling")
    .describe("The direction in which a hop changes the momentum"),
  frustrated: frustratedOption("keep"),
  "by-state": byStateOption,
  "diabatic-estimator": estimatorOption,
  friction: addedLater(frictionOption()),
  ...ensembleOptions,
};

export const HOPPING_TAKES = {
  states: { most: MOST_DIAGONALISED },
  complex: true,
  driven: true,
  starts: SAMPLED_STARTS,
  degenerate: "numbers",
} as const;

export const HOPPING_RESULTS: Quantities = {
  "amplitude-population": diagnostic("Squared adiabatic amplitude", {}, "linear"),
  hops: diagnostic("Hops of a trajectory"),
  "frustrated-hops": diagnostic("Frustrated hops of a trajectory"),
};

export type HoppingOptions = z.output<z.ZodObject<typeof hoppingOptions>>;
type HoppingJob = Job & { readonly options: HoppingOptions };

/** One way of propagating the amplitudes and finding the hop probabilities. */
export interface HoppingScheme<State extends { readonly walker: Walker }> {
  start(walk: Walk, initial: InitialConditions): State;
  step(walk: Walk, state: State): State;
  diabaticAmplitudes(state: State, surfaces: Surfaces): Amplitudes;
  /** In place of the usual estimates, or of the energy of the active state. */
  estimate?(
    state: State,
    surfaces: Surfaces,
    system: System,
  ): Partial<Pick<TrajectoryView, "energy" | "density" | "adiabatic">>;
  /** The adiabatic states where the walker is, if it keeps them all. */
  frame?(state: State): Frame;
  /** For a scheme that treats degenerate levels as wholes: which neighbouring states belong to one. */
  ties?(state: State): readonly Mask[];
}

export interface HoppingView<State> extends TrajectoryView {
  readonly state: State;
  /** |c_n|^2 in the adiabatic basis. */
  readonly weights: Vector;
}

function inspect<State extends { readonly walker: Walker }>(
  system: System,
  scheme: HoppingScheme<State>,
  options: HoppingOptions,
  state: State,
): HoppingView<State> {
  const { nuclei, active } = state.walker;
  const surfaces = system.surfacesAt(nuclei, scheme.frame?.(state));
  const amplitudes = scheme.diabaticAmplitudes(state, surfaces);
  const estimate = estimateOn(options["diabatic-estimator"], surfaces, amplitudes, active, scheme.ties?.(state));
  const weights = surfaces.adiabats.populations(amplitudes);
  const electrons = { energy: surfaces.energy(active), ...estimate, ...scheme.estimate?.(state, surfaces, system) };
  return { ...trajectoryView(system, nuclei, electrons), state, weights };
}

function observables(job: HoppingJob): Observable<HoppingView<{ readonly walker: Walker }>>[] {
  const { model, options } = job;
  const onEachState = (key: "position" | "momentum"): Observable<HoppingView<{ readonly walker: Walker }>> => ({
    name: `${key}-by-state`,
    axes: [stateAxis(model), coordinateAxis(model)],
    conditional: true,
    measure({ [key]: values, weights, state }): Vector {
      const named = sliceOf(values, 0, model.coordinates.length);
      const onState = (n: Real): Vector =>
        viewOf([named], (value) => select(state.walker.active.equals(n), value, Number.NaN));
      return flattened(viewOf([numbersOf(weights)], onState), named.length);
    },
  });
  return [
    // The adiabatic states are at hand.
    ...trajectoryObservables(job).map((each) =>
      each.optional && each.name !== "diabatic-coherence" ? { ...each, optional: "cheap" as const } : each,
    ),
    ...(options["by-state"] ? [onEachState("position"), onEachState("momentum")] : []),
    { name: "amplitude-population", axes: [stateAxis(model)], optional: "cheap", measure: ({ weights }) => weights },
    { name: "hops", axes: [], final: true, measure: ({ state }) => [state.walker.hops] },
    { name: "frustrated-hops", axes: [], final: true, measure: ({ state }) => [state.walker.frustrated] },
  ];
}

/** A scheme that has memory of its own is made anew for each kernel. */
export function hoppingDynamics<State extends { readonly walker: Walker }>(
  job: HoppingJob,
  given: HoppingScheme<State> | (() => HoppingScheme<State>),
  ownSystem?: (model: Model) => System,
): Dynamics<State, HoppingView<State>> {
  const { model, options } = job;
  const { initial, dt } = startOf(job);
  const langevin = langevinOf(job as Job<HoppingOptions>);
  return {
    observables: observables(job),
    deterministic: false,
    followed: [
      ...followedObservables(job),
      { name: "active", axes: [], measure: ({ state }) => [state.walker.active] },
    ],
    walkerOf: ({ state }) => state.walker,
    operationsPerStep: operationsOnTables(model, true),
    operationsForBlocks: operationsPerForce(model),
    build(random) {
      const scheme = typeof given === "function" ? given() : given;
      const system =
        ownSystem?.(model) ?? (scheme.ties ? systemOf(model) : anySystemWithDistinctStates(model, initial));
      const walk = new Walk(system, dt, options, random, langevin);
      return {
        start: () => scheme.start(walk, initial),
        advance: (state, steps) => repeat(steps, state, (current) => scheme.step(walk, current)),
        inspect: (state) => inspect(walk.system, scheme, options, state),
      };
    },
  };
}
