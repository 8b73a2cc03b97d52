/** An absorption spectrum from trajectories, each of which adds |forward><backward| to the density matrix. */

import type * as z from "zod";
import { PART_AXIS } from "../../dynamics/axes.js";
import type { Job } from "../../dynamics/method.js";
import type { Observable } from "../../dynamics/observables.js";
import { roundPointsOf } from "../../dynamics/ranges.js";
import { checkSpectrum, type spectrumDeclaration, spectrumOf } from "../../dynamics/spectrum.js";
import type { Derived } from "../../dynamics/trajectories/dynamics.js";
import { startOf } from "../../dynamics/trajectories/start.js";
import type { Outcome } from "../../estimators/result.js";
import { withWarnings } from "../../estimators/result.js";
import { JobError } from "../../job/errors.js";
import { timeGridOf } from "../../job/schema.js";
import { complexSum, dot, entriesAt, matrixView } from "../../kernel/algebra.js";
import type { Complex } from "../../kernel/complex.js";
import { sized, viewOf } from "../../kernel/lists.js";
import { elementOf, isLong } from "../../kernel/long-list.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { real } from "../../kernel/values.js";
import type { Dipole } from "../../models/dipole.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";
import { hasManyVariables, variableCount } from "../../models/model.js";
import { TabledPotential } from "../../models/potential/tabled.js";
import { total } from "../../numerics/arrays.js";
import { ComplexNumber } from "../../numerics/complex-number.js";

export type Spectrum = z.output<typeof spectrumDeclaration>;

const CORRELATION = "dipole-correlation";

const complexNumbers = (parts: readonly number[]): ComplexNumber[] =>
  Array.from({ length: parts.length / 2 }, (_, k) => new ComplexNumber(parts[2 * k], parts[2 * k + 1]));

/** The vertical gaps at the centre of the start, weighted by the squared dipoles. */
function meanGap(job: Job, dipoles: readonly number[], ground: number): number {
  const { model } = job;
  const { position } = startOf(job).initial;
  const norm = total(dipoles.map((mu) => mu * mu));
  const shares = dipoles.map((mu, n) => (mu * mu) / norm - Number(n === ground));
  const centre = Array.from({ length: variableCount(model) }, (_, k) => real(position[k] ?? 0));
  const [[gap]] = compilePointwise(1, () => [
    dot(new TabledPotential(model, sized(centre, hasManyVariables(model))).hamiltonian.diagonal, shares),
  ])([[0]]);
  return gap;
}

/** <backward|mu|forward>, by the elements of mu that are not 0. */
function dipoleBetween(dipole: Dipole, [forward, backward]: readonly Amplitudes[]): Complex {
  const places = dipole.flatMap((row, m) => row.flatMap((mu, n) => (mu === 0 ? [] : [[m, n]])));
  const dyad = matrixView(dipole.length, isLong(forward), (m, n) =>
    elementOf(forward, m).mul(elementOf(backward, n).conjugate()),
  );
  return complexSum(viewOf([entriesAt(dyad, places), places.map(([m, n]) => dipole[m][n])], (c, mu) => c.scale(mu)));
}

/** `dipoles` lead from the `ground` state to each. The errors of the spectrum come from the transforms of groups of trajectories. */
export function sampledSpectrum<Seen>(
  job: Job,
  spectrum: Spectrum,
  ground: number,
  sidesOf: (seen: Seen) => readonly Amplitudes[],
): {
  dipoles: readonly number[];
  correlation: Observable<Seen>;
  derived: Derived[];
  finish(outcome: Outcome): Outcome;
} {
  const time = timeGridOf(job.spec);
  checkSpectrum(job, spectrum, time);
  const { dipole = [] } = job.model;
  const dipoles = dipole[ground];
  if (!dipoles.some(Boolean))
    throw new JobError(["model", "dipole"], "is 0 from the initial state to every state, so nothing absorbs.");
  return {
    dipoles,
    correlation: {
      name: CORRELATION,
      axes: [PART_AXIS],
      measure(seen) {
        const { re, im } = dipoleBetween(dipole, sidesOf(seen));
        return [re, im];
      },
    },
    derived: [
      {
        name: "absorption",
        axes: [{ name: "frequency", values: roundPointsOf(spectrum) }],
        from: [CORRELATION],
        compute: (parts) => spectrumOf(complexNumbers(parts), 0, spectrum, time).results.absorption.mean,
      },
    ],
    finish(outcome) {
      // Only what stands out of the noise at the end counts as ringing.
      const { mean, stderr } = outcome.results[CORRELATION];
      const beyondNoise = mean.map((part, k) => (k < 2 ? part : Math.max(0, Math.abs(part) - 3 * (stderr[k] || 0))));
      return withWarnings(
        outcome,
        spectrumOf(complexNumbers(beyondNoise), meanGap(job, dipoles, ground), spectrum, time).warnings,
      );
    },
  };
}
