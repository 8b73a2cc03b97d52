/** What the hopping methods share besides the walker: options, estimators and results. */
import type * as z from "zod";
import { choice, flag } from "../../job/fields.js";
import { dot, transpose, type Vector } from "../../kernel/algebra.js";
import { repeat } from "../../kernel/control.js";
import { type Real, select } from "../../kernel/values.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import { System } from "../../models/nuclear/system.js";
import { coordinateAxis, stateAxis } from "../axes.js";
import type { Job } from "../method.js";
import type { Dynamics, Observable } from "../trajectories/dynamics.js";
import { ensembleOptions } from "../trajectories/ensemble.js";
import { energyView, type MixedView, mixedObservables, operationsPerForce, startOf } from "../trajectories/mixed.js";
import type { HopRules } from "./rescale.js";
import { Walk, type Walker } from "./walker.js";

export const FSSH2_PAPER =
  'L. Araujo, C. Lasser and B. Schmidt, "FSSH-2: Fewest Switches Surface Hopping with robust switching probability" (2024)';

export function frustratedOption(usual: HopRules["frustrated"]): z.ZodType<HopRules["frustrated"]> {
  return choice(["keep", "reverse", "jasper-truhlar"])
    .default(usual)
    .describe("What a hop that lacks the energy does to the motion in that direction");
}

export const byStateOption = flag()
  .default(false)
  .describe("Also report the mean position and momentum on each adiabatic state");

export const hoppingOptions = {
  rescale: choice(["coupling", "momentum"])
    .default("coupling")
    .describe("The direction in which a hop changes the momentum"),
  frustrated: frustratedOption("keep"),
  "by-state": byStateOption,
  ...ensembleOptions,
};

export type HoppingOptions = z.output<z.ZodObject<typeof hoppingOptions>>;

/** One way of propagating the amplitudes and finding the hop probabilities. */
export interface HoppingScheme<State extends { readonly walker: Walker }> {
  start(walk: Walk, initial: InitialConditions): State;
  step(walk: Walk, state: State): State;
  diabaticAmplitudes(state: State): Amplitudes;
}

export interface HoppingView<State> extends MixedView {
  readonly state: State;
  /** |c_n|^2 in the adiabatic basis. */
  readonly weights: Vector;
}

function inspect<State extends { readonly walker: Walker }>(
  system: System,
  state: State,
  amplitudes: Amplitudes,
): HoppingView<State> {
  const { nuclei, active } = state.walker;
  const surfaces = system.surfacesAt(nuclei);
  const weights = surfaces.adiabats.populations(amplitudes);
  const adiabatic = weights.map((_, n) => active.equals(n).toReal());
  // The mixed estimator: the density matrix takes its diagonal from the active state and the rest from the amplitudes.
  const excess = adiabatic.map((share, n) => share.sub(weights[n]));
  const diabatic = transpose(surfaces.adiabats.vectors).map((components, a) =>
    amplitudes[a].squaredModulus().add(
      dot(
        components.map((component) => component.square()),
        excess,
      ),
    ),
  );
  return { ...energyView(system, nuclei, surfaces.energy(active)), state, nuclei, weights, adiabatic, diabatic };
}

function observables(model: Model, byState: boolean): Observable<HoppingView<{ readonly walker: Walker }>>[] {
  const onEachState = (key: "position" | "momentum"): Observable<MixedView> => ({
    name: `${key}-by-state`,
    axes: [stateAxis(model), coordinateAxis(model)],
    conditional: true,
    measure: ({ nuclei, adiabatic }): Real[] =>
      adiabatic.flatMap((share) =>
        model.coordinates.map((_, k) => select(share.equals(1), nuclei[key][k], Number.NaN)),
      ),
  });
  return [
    ...mixedObservables(model),
    ...(byState ? [onEachState("position"), onEachState("momentum")] : []),
    { name: "amplitude-population", axes: [stateAxis(model)], measure: ({ weights }) => weights },
    { name: "hops", axes: [], final: true, measure: ({ state }) => [state.walker.hops] },
    { name: "frustrated-hops", axes: [], final: true, measure: ({ state }) => [state.walker.frustrated] },
  ];
}

export function hoppingDynamics<State extends { readonly walker: Walker }>(
  job: Job<HoppingOptions>,
  scheme: HoppingScheme<State>,
  systemOf = (model: Model): System => new System(model),
): Dynamics<State, HoppingView<State>> {
  const { model, options } = job;
  const { initial, dt } = startOf(job);
  return {
    observables: observables(model, options["by-state"]),
    deterministic: false,
    operationsPerStep: operationsPerForce(model),
    build(random) {
      const walk = new Walk(systemOf(model), dt, options, random);
      return {
        start: () => scheme.start(walk, initial),
        advance: (state, steps) => repeat(steps, state, (current) => scheme.step(walk, current)),
        inspect: (state) => inspect(walk.system, state, scheme.diabaticAmplitudes(state)),
      };
    },
  };
}
