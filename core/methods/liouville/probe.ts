/** One element of the density matrix, between adiabatic states, at one point of phase space. */

import type * as z from "zod";
import { PART_AXIS } from "../../dynamics/axes.js";
import { answer, type Quantities } from "../../dynamics/results.js";
import type { Declared } from "../../dynamics/trajectories/record.js";
import { JobError, plural } from "../../job/errors.js";
import { integer, list, quantity, section } from "../../job/fields.js";
import type { Matrix } from "../../kernel/algebra.js";
import { select } from "../../kernel/values.js";
import type { Model } from "../../models/model.js";

export const probeDeclaration = section("a key of a probe", {
  position: list(quantity("length")),
  momentum: list(quantity("momentum")),
  states: list(integer(0)).length(2, { error: "must be a pair of states, such as [0, 1]." }).default([0, 0]),
});

export type Probe = z.output<typeof probeDeclaration>;

export const PROBED: Declared = { name: "adiabatic-density", axes: [PART_AXIS] };

export const PROBE_RESULTS: Quantities = {
  [PROBED.name]: answer(
    "Adiabatic element of the density at the probe",
    (_, { model: { coordinates } }) => ({ length: -coordinates.length, momentum: -coordinates.length }),
    "linear",
  ),
};

export function checkProbe(probe: Probe, { coordinates, states }: Model): void {
  for (const key of ["position", "momentum"] as const) {
    if (probe[key].length === coordinates.length) continue;
    const counts = `has ${plural(probe[key].length, "value")} for ${plural(coordinates.length, "coordinate")}`;
    throw new JobError(["method", "probe", key], `${counts}. Give one for each.`);
  }
  if (probe.states.every((state) => state < states)) return;
  throw new JobError(["method", "probe", "states"], `names a state beyond the model's. Count from 0 to ${states - 1}.`);
}

/** A coherence depends on the signs of the states. At the probe, the largest component of each is positive. */
export function withConventionalSigns(vectors: Matrix): Matrix {
  return vectors.map((vector) => {
    const largest = vector.reduce((best, component) =>
      select(component.abs().greaterThan(best.abs()), component, best),
    );
    return vector.map((component) => component.withSignOf(largest));
  });
}
