/**
 * Exponentials for any correlation function. A sum of r of them has a Hankel matrix C(s + t) of rank r, and a shift by one
 * sample acts on its singular vectors with the eigenvalues exp(-rate spacing). The amplitudes follow by least squares.
 */
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";
import { brief } from "../../../job/errors.js";
import { ComplexNumber } from "../../../numerics/complex-number.js";
import { bisect } from "../../../numerics/quadrature.js";
import type { Correlation } from "./correlation.js";
import type { Expansion, Exponential, Series } from "./expansion.js";

const MOST_EXPONENTIALS = 48;
/** The times of the rows and columns of the Hankel matrix, and those at which the amplitudes are fitted. */
const HANKEL_TIMES = 100;
const FITTED_TIMES = 300;
/** Relative errors of a fit: the largest to start from, and one that is as good as none. */
const FAIR = 0.1;
const EXACT = 1e-6;
/**
 * The logarithm of the factor by which an exponential may grow over the run. Where the run is too short to tell sharp peaks
 * apart, their beats need that, and a fit that forbids it stalls at an error of 20%.
 */
const MOST_GROWTH = 3;
/** Each fit of the series has an error this many times smaller than the one before. */
const GAIN = 3;

interface Time {
  readonly sample: number;
  /** The root of the number of samples that it stands for. */
  readonly weight: number;
}

/** About `most` of the first `count` samples: every one at first, and then ever fewer. */
function thinned(count: number, most: number): Time[] {
  const grown = (growth: number): Time[] => {
    const times: Time[] = [];
    for (let sample = 0, gap = 1; sample < count; sample += gap) {
      gap = 1 + Math.floor(growth * sample);
      times.push({ sample, weight: Math.sqrt(gap) });
    }
    return times;
  };
  return grown(count <= most ? 0 : bisect(0, 1, (growth) => grown(growth).length > most, 20));
}

/** The shift in the basis of the singular vectors, most important first. */
function shiftOf({ re, im }: Correlation): Matrix {
  const times = thinned(Math.floor(re.length / 2), HANKEL_TIMES);
  const hankel = (shift: number): Matrix =>
    new Matrix(
      [re, im].flatMap((part) =>
        times.map((s) => times.map((t) => (s.weight * t.weight * part[s.sample + t.sample + shift]) / re[0])),
      ),
    );
  const { leftSingularVectors, rightSingularVectors, diagonal } = new SingularValueDecomposition(hankel(0));
  const roots = diagonal.filter((value, k) => k < MOST_EXPONENTIALS && value > 1e-11 * diagonal[0]).map(Math.sqrt);
  const [left, right] = [leftSingularVectors, rightSingularVectors].map((vectors) =>
    vectors.subMatrix(0, vectors.rows - 1, 0, roots.length - 1).divRowVector(roots),
  );
  return left.transpose().mmul(hankel(1)).mmul(right);
}

/** One of each conjugate pair. One that would change sign at every sample is made to keep it. */
function ratesOf(shift: Matrix, count: number, { spacing, re, isWhole }: Correlation): ComplexNumber[] {
  const growth = isWhole ? MOST_GROWTH / re.length : 0;
  const eigen = new EigenvalueDecomposition(shift.subMatrix(0, count - 1, 0, count - 1));
  return eigen.realEigenvalues.flatMap((real, k) => {
    const im = eigen.imaginaryEigenvalues[k];
    const exponent = new ComplexNumber(im === 0 ? Math.max(Math.abs(real), 1e-3) : real, im).log();
    return im < 0 ? [] : [new ComplexNumber(-Math.min(exponent.re, growth), exponent.im).div(spacing)];
  });
}

/** A smoothed function, and the running integral of the function itself, on which the rates of slow processes depend. */
function sampled(values: ArrayLike<number>, times: readonly Time[], lag: number): number[][] {
  const integral = new Float64Array(values.length);
  for (let k = 1; k < values.length; k++)
    integral[k] = integral[k - 1] + (values[k - 1] + values[k]) / 2 + lag * (values[k - 1] - values[k]);
  return [values, integral].map((each) => times.map(({ sample, weight }) => weight * each[sample]));
}

function fitted(
  { response, spacing, re, im }: Correlation,
  rates: ComplexNumber[],
): { expansion: Expansion; error: number } {
  const [times, lag] = [thinned(re.length, FITTED_TIMES), 1 / (response * spacing)];
  const data = [re, im].map((part) => sampled(part, times, lag));
  const norms = [0, 1].map((order) => new Matrix(data.map((part) => part[order])).norm());
  const column = (orders: number[][]): number[] => orders.flatMap((each, order) => each.map((x) => x / norms[order]));
  const functions = rates.flatMap((rate) => {
    const [factor, powers] = [rate.mul(-spacing).exp(), [new ComplexNumber(1)]];
    while (powers.length < re.length) powers.push(powers[powers.length - 1].mul(factor));
    return [powers.map((power) => power.re), ...(rate.im === 0 ? [] : [powers.map((power) => power.im)])];
  });
  const basis = new Matrix(functions.map((each) => column(sampled(each, times, lag)))).transpose();
  const wanted = new Matrix(data.map(column)).transpose();
  const solution = new SingularValueDecomposition(basis).solve(wanted);
  const coefficients = solution.to2DArray().map(([x, y]) => new ComplexNumber(x, y));
  const smoothed = rates.flatMap((rate): Exponential[] => {
    const [even, odd] = coefficients.splice(0, rate.im === 0 ? 1 : 2);
    if (!odd) return [{ rate, amplitude: even }];
    const turned = odd.mul(new ComplexNumber(0, 1));
    return [
      { rate, amplitude: even.sub(turned).div(2) },
      { rate: rate.conjugate(), amplitude: even.add(turned).div(2) },
    ];
  });
  const exponentials = smoothed.map(({ rate, amplitude }) => ({
    rate,
    amplitude: amplitude.mul(rate.div(response).add(1)),
  }));
  return { expansion: { exponentials, terminator: 0 }, error: basis.mmul(solution).sub(wanted).norm() };
}

function doubtOf({ spacing, re, im, isWhole }: Correlation): string | undefined {
  const late = [re, im].flatMap((part) => [...part.subarray(Math.floor(0.9 * part.length))].map(Math.abs));
  return isWhole || Math.max(...late) < 1e-4 * re[0]
    ? undefined
    : `is fitted only up to t = ${brief(spacing * re.length)}, and has not died away by then. Lower time.end, or end the density at a lower frequency.`;
}

export function fitSeries(correlation: Correlation): Series {
  const shift = shiftOf(correlation);
  const counts = Array.from({ length: shift.rows }, (_, k) => k + 1);
  const known: ReturnType<typeof fitted>[] = [];
  const fit = (terms: number): ReturnType<typeof fitted> => {
    const count = Math.max(1, Math.min(terms, shift.rows));
    known[count] ??= fitted(correlation, ratesOf(shift, count, correlation));
    return known[count];
  };
  const firstWithin = (error: number, above = 0): number | undefined =>
    counts.find((count) => count > above && fit(count).error <= error);
  return {
    first: firstWithin(FAIR) ?? shift.rows,
    at: (terms) => fit(terms).expansion,
    after: (terms) => (fit(terms).error < EXACT ? terms : firstWithin(fit(terms).error / GAIN, terms)),
    doubt: doubtOf(correlation),
  };
}
