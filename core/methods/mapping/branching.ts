/** Results that show a wave packet branching: histograms of momentum, and the entanglement of two states with the nuclei. */

import type * as z from "zod";
import { checkOutputSize, PART_AXIS, timeAxis } from "../../dynamics/axes.js";
import type { Job } from "../../dynamics/method.js";
import type { Observable } from "../../dynamics/observables.js";
import { binsDeclaration, centresOf, edgesOf } from "../../dynamics/ranges.js";
import type { Derived } from "../../dynamics/trajectories/dynamics.js";
import { math } from "../../formulas/math.js";
import { JobError } from "../../job/errors.js";
import { timeGridOf } from "../../job/schema.js";
import { Complex } from "../../kernel/complex.js";
import type { Real } from "../../kernel/values.js";
import { fieldOf } from "../../models/electronic/two-level.js";
import type { Model } from "../../models/model.js";
import type { MappingView } from "./dynamics.js";

const MOST_BINS = 1000;

export const histogramOption = binsDeclaration(MOST_BINS, "momentum", {})
  .optional()
  .describe("{ from, to, bins }: report the probability of each bin of the first coordinate's momentum");

export function momentumHistograms(
  model: Model,
  histogram: z.output<typeof histogramOption>,
): Observable<MappingView>[] {
  if (!histogram) return [];
  if (model.coordinates.length === 0) {
    throw new JobError(
      ["method", "momentum-distribution"],
      "needs a named coordinate, and this model has none. Remove it.",
    );
  }
  const edges = edgesOf(histogram);
  const axis = { name: "momentum", values: centresOf(histogram) };
  const binned = ([p]: readonly Real[]): Real[] =>
    axis.values.map((_, k) =>
      p
        .atLeast(edges[k])
        .and(p.lessThan(edges[k + 1]))
        .toReal(),
    );
  return [
    { name: "initial-momentum-histogram", axes: [axis], final: true, measure: ({ origin }) => binned(origin.momentum) },
    { name: "momentum-histogram", axes: [axis], final: true, measure: ({ momentum }) => binned(momentum) },
    {
      name: "momentum-histogram-by-sign",
      axes: [{ name: "sign", values: ["positive", "negative"] }, axis],
      final: true,
      measure: ({ momentum, origin: { weight } }) =>
        [weight.greaterThan(0), weight.lessThan(0)].flatMap((has) =>
          binned(momentum).map((bin) => bin.mul(has.toReal())),
        ),
    },
  ];
}

/** <lower|rho|upper>, with real eigenstates that turn smoothly with the field. */
export const ADIABATIC_COHERENCE: Observable<MappingView> = {
  name: "adiabatic-coherence",
  axes: [PART_AXIS],
  measure(seen) {
    const [field, [x, y, z]] = [seen.field(), seen.spin()];
    const axis = fieldOf(field[2], new Complex(field[0]));
    return [math("(cos * x - sin * z) / 2", { cos: axis.z, sin: axis.across.re, x, z }), y.mul(0.5)];
  },
};

/** Functions of the mean adiabatic density matrix. */
export function entanglement({ spec }: Job): Derived[] {
  const time = timeGridOf(spec);
  checkOutputSize(time, 1);
  const axis = timeAxis(time);
  const overTime = (name: string, value: (product: number, squaredCoherence: number) => number): Derived => ({
    name,
    axes: [axis],
    from: ["adiabatic-population", ADIABATIC_COHERENCE.name],
    compute: (populations, coherence) =>
      axis.values.map((_, k) => {
        const [re, im] = coherence.slice(2 * k, 2 * k + 2);
        return value(populations[2 * k] * populations[2 * k + 1], re * re + im * im);
      }),
  });
  return [
    overTime("impurity", (product, squared) => 2 * (product - squared)),
    overTime("coherence-magnitude", (_, squared) => Math.sqrt(squared)),
    overTime("population-product", (product) => product),
  ];
}
