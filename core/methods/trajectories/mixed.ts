/** What methods with classical nuclei and electronic amplitudes have in common: their set-up and their results. */
import { brief, JobError } from "../../job/errors.js";
import { betaOf, timeGridOf } from "../../job/schema.js";
import type { Vector } from "../../kernel/algebra.js";
import { type Real, select } from "../../kernel/values.js";
import { type InitialConditions, initialConditions } from "../../models/initial.js";
import { type Model, modeCount } from "../../models/model.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";
import { coordinateAxis, stateAxis } from "../axes.js";
import type { Job } from "../method.js";
import type { Observable, View } from "./dynamics.js";

export interface MixedView extends View {
  readonly nuclei: Nuclei;
  /** The trajectory's share of each population. */
  readonly adiabatic: Vector;
  readonly diabatic: Vector;
}

export function startOf({ spec, model }: Job): { initial: InitialConditions; dt: number } {
  const initial = initialConditions(spec.initial, model, betaOf(spec));
  const dt = timeGridOf(spec).step;
  const fastest = model.baths.flatMap(({ frequencies }) => frequencies).reduce((a, b) => Math.max(a, b), 0);
  if (fastest * dt >= 2) {
    const problem = `is unstable for the fastest bath mode, of frequency ${brief(fastest)}. Use a step well below ${brief(2 / fastest)}.`;
    throw new JobError(["time", "step"], problem);
  }
  return { initial, dt };
}

/** The cost of one force, one diagonalisation and one pass over the bath. */
export function operationsPerForce(model: Model): number {
  const { states, coordinates } = model;
  return 100 * (1 + coordinates.length) + 8 * modeCount(model) + (states > 2 ? 80 * states * states * states : 0);
}

export function energyView(system: System, nuclei: Nuclei, electronic: Real): View {
  const { kinetic, springs } = system.energies(nuclei);
  return { kinetic, energy: kinetic.add(springs).add(electronic) };
}

export function mixedObservables(model: Model): Observable<MixedView>[] {
  const [state, coordinate] = [stateAxis(model), coordinateAxis(model)];
  const beyond = (name: string, sign: number): Observable<MixedView> => ({
    name,
    axes: [state],
    final: true,
    measure({ nuclei, adiabatic }) {
      const x = nuclei.position[0].mul(sign);
      return adiabatic.map((share) => select(x.greaterThan(0), share, select(x.equals(0), share.mul(0.5), 0)));
    },
  });
  return [
    { name: "adiabatic-population", axes: [state], measure: ({ adiabatic }) => adiabatic },
    { name: "diabatic-population", axes: [state], measure: ({ diabatic }) => diabatic },
    {
      name: "position",
      axes: [coordinate],
      measure: ({ nuclei }) => nuclei.position.slice(0, model.coordinates.length),
    },
    { name: "momentum", axes: [coordinate], measure: ({ nuclei }) => nuclei.momentum },
    { name: "energy", axes: [], measure: ({ energy }) => [energy] },
    ...(model.coordinates.length > 0 ? [beyond("transmission", 1), beyond("reflection", -1)] : []),
  ];
}
