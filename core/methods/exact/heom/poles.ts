/** The correlation function of a rational density, by the residues at its poles and at those of coth(x / 2). */
import { tanh } from "../../../kernel/scalar.js";
import type { Pole } from "../../../models/densities/density.js";
import { total } from "../../../numerics/arrays.js";
import { ComplexNumber, complexTotal, I } from "../../../numerics/complex-number.js";
import { denseEigensystem } from "../../../numerics/dense-eigen.js";
import type { Expansion, Series } from "./expansion.js";

export const MAX_TERMS = 100;

/** A function that stands for coth(x / 2), and those of its poles i xi that are kept, each with the residue 2 eta. */
interface Thermal {
  readonly poles: readonly { readonly xi: number; readonly eta: number }[];
  at(x: ComplexNumber): ComplexNumber;
}

/** The [K/K] approximant of Hu, Xu and Yan. */
export function pade(terms: number): Thermal {
  const { values, vectors } = denseEigensystem(2 * terms + 1, (m, n) =>
    m === n + 1 ? 1 / Math.sqrt((2 * m + 1) * (2 * m + 3)) : 0,
  );
  const poles = Array.from({ length: terms }, (_, j) => {
    const xi = 2 / values[2 * terms - j];
    const weight = vectors[2 * terms - j][0] * xi;
    return { xi, eta: (weight * weight) / 12 };
  });
  const slope = 1 / (2 * (terms + 1) * (2 * terms + 3));
  return {
    poles,
    at: (x) =>
      complexTotal([
        new ComplexNumber(2).div(x),
        ...poles.map(({ xi, eta }) => x.mul(4 * eta).div(x.mul(x).add(xi * xi))),
        x.mul(slope),
      ]),
  };
}

function matsubara(terms: number): Thermal {
  const at = (x: ComplexNumber): ComplexNumber => {
    if (x.re < 0) return at(x.mul(-1)).mul(-1);
    const decay = x.mul(-1).exp();
    return decay.add(1).div(decay.mul(-1).add(1));
  };
  return { poles: Array.from({ length: terms }, (_, j) => ({ xi: 2 * Math.PI * (j + 1), eta: 1 })), at };
}

/** Where a pole of J meets one of coth, two amplitudes are infinite. The temperature is then moved by twice this share. */
const LEAST_DISTANCE = 1e-5;

function expansionOf(poles: readonly Pole[], thermal: Thermal, exactBeta: number): Expansion {
  const isMet = poles.some(({ at }) =>
    thermal.poles.some(({ xi }) => at.mul(I).mul(exactBeta).sub(xi).modulus() < LEAST_DISTANCE * xi),
  );
  const beta = isMet ? exactBeta * (1 + 2 * LEAST_DISTANCE) : exactBeta;
  const overFrequency = (w: ComplexNumber): ComplexNumber =>
    complexTotal(poles.map(({ at, residue }) => residue.mul(2).div(w.mul(w).sub(at.mul(at)))));
  const exponentials = [
    ...poles.map(({ at, residue }) => ({
      rate: at.mul(I),
      amplitude: residue.div(I).mul(thermal.at(at.mul(beta)).add(1)),
    })),
    ...thermal.poles.map(({ xi, eta }) => {
      const rate = xi / beta;
      const amplitude = (-2 * eta * rate * overFrequency(new ComplexNumber(0, -rate)).re) / beta;
      const isFast = poles.every(({ at }) => rate > 2 * at.modulus());
      return { rate: new ComplexNumber(rate), amplitude: new ComplexNumber(amplitude), isFast };
    }),
  ];
  const kept = total(exponentials.map(({ rate, amplitude }) => amplitude.div(rate).re));
  return { exponentials, terminator: overFrequency(new ComplexNumber(0)).re / beta - kept };
}

export function poleSeries(poles: readonly Pole[], beta: number, kind: "pade" | "matsubara"): Series {
  const x = beta * Math.min(...poles.map(({ at }) => at.modulus()));
  const isFair = (terms: number): boolean =>
    kind === "pade" ? pade(terms).at(new ComplexNumber(x)).re * tanh(x / 2) < 1.1 : 2 * Math.PI * (terms + 0.5) > x;
  // The error of Matsubara terms falls only as a low power of their number.
  const next = (terms: number): number => terms + Math.max(1, kind === "pade" ? Math.round(terms / 3) : terms);
  const after = (terms: number): number | undefined => (next(terms) <= MAX_TERMS ? next(terms) : undefined);
  let first = 0;
  while (!isFair(first) && after(first)) first = next(first);
  return { first, after, at: (terms) => expansionOf(poles, (kind === "pade" ? pade : matsubara)(terms), beta) };
}
