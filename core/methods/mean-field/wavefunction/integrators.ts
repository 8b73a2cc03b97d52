/** One time step of Ehrenfest dynamics on a grid: the geometric integrators, and the two that the paper compares them with. */
import type { MeanFieldFlows } from "./flows.js";

export const INTEGRATORS = ["vtv", "tvt", "two-time-step", "three-time-step"] as const;

export interface IntegratorChoice {
  readonly integrator: (typeof INTEGRATORS)[number];
  /** The composition, for the geometric integrators. */
  readonly weights: readonly number[];
  /** For the others: how many times in one step the wave function moves, and how many positions of the nuclei it sees. */
  readonly electronicSteps: number;
  readonly couplingSteps: number;
}

type Flow = (t: number) => void;

/** Strang steps with these fractions of t. Neighbouring halves of the outer flow merge. */
function compose(outer: Flow, inner: Flow, weights: readonly number[], t: number): void {
  outer((weights[0] * t) / 2);
  for (const [k, weight] of weights.entries()) {
    inner(weight * t);
    outer(((weight + (weights[k + 1] ?? 0)) * t) / 2);
  }
}

function evolveAtFixedNuclei(flows: MeanFieldFlows, t: number, steps: number): void {
  const weights = Array.from({ length: steps }, () => 1 / steps);
  compose(flows.applyPotential.bind(flows), flows.applyKinetic.bind(flows), weights, t);
}

export function meanFieldStep(flows: MeanFieldFlows, method: IntegratorChoice, dt: number): void {
  const { weights, electronicSteps, couplingSteps } = method;
  const [potential, kinetic] = [flows.potentialFlow.bind(flows), flows.kineticFlow.bind(flows)];
  switch (method.integrator) {
    case "vtv":
      compose(potential, kinetic, weights, dt);
      break;
    case "tvt":
      compose(kinetic, potential, weights, dt);
      break;
    // Sec. S3 A: the nuclei take a Verlet step in the field of the old wave function, which then catches up.
    // `verletStep` is for nuclei inside a kernel, and these are plain numbers beside a grid.
    case "two-time-step":
      flows.kick(dt / 2);
      flows.drift(dt);
      flows.kick(dt / 2);
      evolveAtFixedNuclei(flows, dt, electronicSteps);
      break;
    // Sec. S3 B: the wave function follows the nuclei through their drift.
    case "three-time-step":
      flows.kick(dt / 2);
      for (let k = 0; k < couplingSteps; k++) {
        flows.drift(dt / couplingSteps / 2);
        evolveAtFixedNuclei(flows, dt / couplingSteps, electronicSteps / couplingSteps);
        flows.drift(dt / couplingSteps / 2);
      }
      flows.kick(dt / 2);
  }
}
