/** Whether the steps follow a potential that depends on the time. */

import type { Job } from "../../dynamics/method.js";
import { brief } from "../../job/errors.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { real } from "../../kernel/values.js";
import { TabledPotential } from "../../models/potential/tabled.js";
import { tablesOf } from "../../models/potential/tables.js";
import type { Guard } from "./guard.js";
import { centreOf, restingAt } from "./landscape.js";

/** In radians, summed over the steps. */
const NOTICEABLE_AREA = 0.02;
/** Values of the potential to look at in all, and the least for one step. */
const [SAMPLES, LEAST_PER_STEP] = [2e5, 8];

/** Simpson's rule on `intervals` equal parts of the step that starts at `first`, as a share of the step. */
function meanOver(values: Float64Array, first: number, perStep: number, intervals: number): number {
  let sum = 0;
  for (let k = 0; k <= intervals; k++) {
    sum += values[first + (k * perStep) / intervals] * (k === 0 || k === intervals ? 1 : k % 2 === 1 ? 4 : 2);
  }
  return sum / (3 * intervals);
}

/** A step sees the potential at its ends and its middle. The area that this gives is held against a far finer sum. */
function before(job: Job): string[] {
  const { model, spec } = job;
  if (!model.potential.isDriven || !spec.time) return [];
  const { step, end } = spec.time;
  const steps = Math.round(end / step);
  const perStep = 2 * Math.ceil(Math.max(LEAST_PER_STEP, Math.min(SAMPLES / steps, 2048)) / 2);
  // Beside the centre, since a dipole may vanish there.
  const position = centreOf(job).map((x, k) => real(x + (spec.initial?.width?.[k] ?? 0.1)));
  const elementsAt = compilePointwise(1, ([time]) => {
    const { hamiltonian } = new TabledPotential(model, restingAt(model, position).with(-1, time));
    const elements = [...hamiltonian.diagonal, ...[...hamiltonian.varying].flatMap(({ re, im }) => [re, im])];
    return elements.filter(({ constant }) => constant === undefined);
  });
  const errors: number[] = [];
  const stride = Math.ceil(SAMPLES / perStep / (model.states + tablesOf(model).pairs.length));
  for (let done = 0; done < steps; done += stride) {
    const count = Math.min(stride, steps - done);
    const times = new Float64Array(count * perStep + 1).map((_, k) => step * (done + k / perStep));
    for (const [e, values] of elementsAt([times]).entries()) {
      for (let first = 0; first < count * perStep; first += perStep) {
        const missed = meanOver(values, first, perStep, perStep) - meanOver(values, first, perStep, 2);
        errors[e] = (errors[e] ?? 0) + step * Math.abs(missed);
      }
    }
  }
  const worst = Math.max(0, ...errors);
  if (!(worst > NOTICEABLE_AREA)) return [];
  return [
    `The potential changes with time faster than the steps follow: they miss ${brief(worst, 2)} radians of its area. Shorten time.step.`,
  ];
}

export const pulseGuard: Guard = { before };
