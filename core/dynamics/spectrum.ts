/** Linear absorption: C(t) = Tr(mu rho(t)) from rho(0) = mu |g><g|, and its Fourier transform. */
import type * as z from "zod";
import { exactResult, type Outcome } from "../estimators/result.js";
import { brief, JobError } from "../job/errors.js";
import { integer, quantity } from "../job/fields.js";
import type { TimeGrid } from "../job/schema.js";
import { exp } from "../kernel/scalar.js";
import { ComplexNumber } from "../numerics/complex-number.js";
import { PART_AXIS, timeAxis } from "./axes.js";
import type { Job } from "./method.js";
import { intervalDeclaration, pointsOf, roundPointsOf } from "./ranges.js";
import { answer, type Quantities } from "./results.js";

export const spectrumDeclaration = intervalDeclaration(
  "a spectrum",
  "energy",
  ["The lowest frequency", "The highest frequency"],
  {
    points: integer(2, 10_000).describe("The number of frequencies"),
    damping: quantity("energy", "not negative")
      .default(0)
      .describe("Multiplies the correlation function by exp(-damping t), which gives each line this half width"),
  },
);

type Spectrum = z.output<typeof spectrumDeclaration>;

export const SPECTRAL_RESULTS: Quantities = {
  "dipole-correlation": answer("Dipole correlation", null, "linear"),
  absorption: answer("Absorption", null, "linear"),
};

/** A larger share of C(0) at the end makes the lines ring. */
const RINGING = 0.01;

export function checkSpectrum({ model, observables }: Job, { from, to }: Spectrum, { every }: TimeGrid): void {
  if (!model.dipole)
    throw new JobError(["model", "dipole"], "is missing, and a spectrum needs it. Give a matrix like the potential.");
  if (observables.size > 0)
    throw new JobError(["observables"], "cannot be measured along with a spectrum. Remove them, or method.spectrum.");
  if ((to - from) * every <= 2 * Math.PI) return;
  throw new JobError(
    ["time", "every"],
    `is too long for the spectrum, which would repeat itself every ${brief((2 * Math.PI) / every)}. Use at most ${brief((0.995 * 2 * Math.PI) / (to - from))} (atomic units), or a narrower method.spectrum.`,
  );
}

/** I(w) = (1/pi) Re of the integral of exp(i w t) C(t), by the trapezoid rule. */
function absorptionAt(frequency: number, correlation: readonly ComplexNumber[], every: number): number {
  const turn = new ComplexNumber(0, frequency * every).exp();
  const halved = (k: number): number => (k === 0 || k === correlation.length - 1 ? 0.5 : 1);
  const sum = correlation.reduceRight((later, c, k) => later.mul(turn).add(c.mul(halved(k))), new ComplexNumber(0));
  return (sum.re * every) / Math.PI;
}

/** `centre` is the mean frequency of the absorption, which is known without the transform. */
export function spectrumOf(
  correlation: readonly ComplexNumber[],
  centre: number,
  spectrum: Spectrum,
  time: TimeGrid,
): Outcome {
  const { from, to, damping } = spectrum;
  const damped = correlation.map((c, k) => c.mul(exp(-damping * k * time.every)));
  const left = damped[time.intervals].modulus() / damped[0].modulus();
  const isAliased = Math.abs(centre - (from + to) / 2) * time.every > Math.PI;
  return {
    results: {
      "dipole-correlation": exactResult(
        [timeAxis(time), PART_AXIS],
        correlation.flatMap(({ re, im }) => [re, im]),
      ),
      absorption: exactResult(
        [{ name: "frequency", values: roundPointsOf(spectrum) }],
        pointsOf(spectrum).map((frequency) => absorptionAt(frequency, damped, time.every)),
      ),
    },
    warnings: [
      left > RINGING &&
        `The dipole correlation still has ${brief(100 * left, 2)}% of its size at the end, so the lines ring. Raise time.end, or method.spectrum.damping.`,
      isAliased &&
        `The absorption lies around ${brief(centre)}, far outside method.spectrum, where any line is an alias. Move the range, or shorten time.every.`,
    ].filter((warning) => warning !== false),
  };
}
