/** C(t) = (1/pi) integral of J(w) (coth(beta w / 2) cos wt - i sin wt), for a density that is known by its values. */
import { tanh } from "../../../kernel/elementary/exponential.js";
import { sincos } from "../../../kernel/elementary/trigonometric.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import type { Profile } from "../../../models/densities/density.js";
import { runningReorganisation } from "../../../models/densities/profile.js";
import { gaussLegendre } from "../../../numerics/quadrature.js";

const LEAST_SAMPLES = 64;
const MOST_SAMPLES = 4096;
/** The samples resolve all but this share of the mean square force. */
const UNRESOLVED = 1e-4;

/**
 * C as the states feel it, at the times 0, spacing, 2 spacing and so on: the mean of C(t + s) with the weight exp(-response s).
 * That has the same rates as C, and gives less weight to modes that are too fast for the states to follow.
 */
export interface Correlation {
  readonly response: number;
  readonly spacing: number;
  readonly re: Float64Array;
  readonly im: Float64Array;
  /** False if the samples stop short of the end of the run. */
  readonly isWhole: boolean;
}

function fastestOf({ frequencies, values }: Profile, beta: number): number {
  const force = values.map((value, k) => value * (frequencies[k] + 2 / beta));
  const running = runningReorganisation({ frequencies, values: force });
  return frequencies[running.findIndex((sum) => sum >= (1 - UNRESOLVED) * running[running.length - 1])];
}

/** Frequencies, each with its share of J / pi. They are close enough for the phase at `time`, and for the bend of coth. */
function nodesOf({ frequencies, values }: Profile, beta: number, time: number, top: number): [number[], number[]] {
  const rule = gaussLegendre(2);
  const [nodes, weights]: number[][] = [[], []];
  for (let k = 1; k < frequencies.length; k++) {
    const [left, width] = [frequencies[k - 1], frequencies[k] - frequencies[k - 1]];
    const bend = beta * left < 20 ? Math.min(2 * beta * width, 1000) : 0;
    const panels = left > top ? 0 : Math.ceil(Math.min(Math.max(2 * time * width, bend), 4 * MOST_SAMPLES));
    for (let panel = 0; panel < panels; panel++) {
      for (const { at, weight } of rule) {
        const share = (panel + at) / panels;
        const w = left + share * width;
        nodes.push(w);
        weights.push((w * (values[k - 1] + share * (values[k] - values[k - 1])) * weight * width) / (Math.PI * panels));
      }
    }
  }
  return [nodes, weights];
}

export function correlationOf(profile: Profile, beta: number, end: number, response: number): Correlation {
  const fastest = fastestOf(profile, beta);
  const wanted = Math.max(LEAST_SAMPLES, Math.ceil(end * fastest) + 1);
  const [spacing, count] = [end / (wanted - 1), Math.min(wanted, MOST_SAMPLES)];
  const [nodes, weights] = nodesOf(profile, beta, count * spacing, Math.PI / spacing);
  const [sines, cosines, tangents] = compilePointwise(1, ([w]) => {
    const { sin, cos } = sincos(w.mul(spacing));
    return [sin, cos, tanh(w.mul(beta / 2))];
  })([nodes]);
  const [re, im] = [new Float64Array(count), new Float64Array(count)];
  // Each node turns as exp(i w t), times response / (response - i w).
  const x = Float64Array.from(nodes, (w, j) => (weights[j] * response * response) / (response * response + w * w));
  const y = x.map((value, j) => (value * nodes[j]) / response);
  const coth = tangents.map((tangent) => 1 / tangent);
  for (let k = 0; k < count; k++) {
    let even = 0;
    let odd = 0;
    for (let j = 0; j < x.length; j++) {
      const before = x[j];
      even += before * coth[j];
      odd -= y[j];
      x[j] = before * cosines[j] - y[j] * sines[j];
      y[j] = y[j] * cosines[j] + before * sines[j];
    }
    [re[k], im[k]] = [even, odd];
  }
  return { response, spacing, re, im, isWhole: count === wanted };
}
