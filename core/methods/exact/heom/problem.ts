/** A job as the hierarchy sees it. */
import { checkOutputSize } from "../../../dynamics/axes.js";
import { checkSpectrum } from "../../../dynamics/spectrum.js";
import { Refusal } from "../../../dynamics/takes.js";
import { JobError } from "../../../job/errors.js";
import { betaOf, type TimeGrid, timeGridOf } from "../../../job/schema.js";
import { type Matrix, squareMatrix } from "../../../kernel/algebra.js";
import { type Bath, reorganisationEnergy } from "../../../models/bath.js";
import type { SpectralDensity } from "../../../models/densities/density.js";
import { type InitialConditions, initialConditions } from "../../../models/initial.js";
import { relaxingForce } from "../../../models/nuclear/bath-start.js";
import { total } from "../../../numerics/arrays.js";
import { ComplexNumber, complexTotal, I } from "../../../numerics/complex-number.js";
import { correlationOf } from "./correlation.js";
import { type Expansion, type Series, type Term, termsOf } from "./expansion.js";
import { fitSeries } from "./fit.js";
import { extremesOf, Hamiltonian } from "./hamiltonian.js";
import type { HeomJob } from "./options.js";
import { packed } from "./packing.js";
import { poleSeries } from "./poles.js";

interface Coupling {
  /** Its place among the model's baths. */
  readonly place: number;
  readonly operator: Matrix<number>;
  readonly isDiagonal: boolean;
  /** Of the eigenvalues of the operator: their range, and their largest modulus. */
  readonly range: number;
  readonly norm: number;
  readonly density: SpectralDensity;
  /** The share of the reorganisation energy that the modes of a trajectory method lack. */
  readonly cutShare: number;
  /** Minus the mean of the operator at the start, if the bath has relaxed to that, and otherwise 0. */
  readonly force: number;
}

interface Environment extends Coupling {
  readonly series: Series;
}

/** A bath with a number of terms. */
export interface Expanded extends Environment {
  readonly expansion: Expansion;
  readonly terms: readonly Term[];
}

export interface Problem {
  readonly job: HeomJob;
  readonly states: number;
  readonly time: TimeGrid;
  readonly hamiltonian: Hamiltonian;
  /** A bound on the frequencies of the states alone. */
  readonly fastest: number;
  /** Those that act on the states. */
  readonly baths: readonly Environment[];
  /** Packed. */
  readonly starts: readonly (readonly number[])[];
  /** The element m, n of the wanted matrix, from that of each start. */
  combine(elements: readonly ComplexNumber[], m: number, n: number): ComplexNumber;
}

/** A fit takes a moment, and baths and the points of a scan share it. */
const knownSeries = new WeakMap<SpectralDensity, { key: string; series: Series }>();

function seriesOf({ spec, options }: HeomJob, { density, range }: Coupling, beta: number, fastest: number): Series {
  const end = spec.time?.end ?? 0;
  // The states respond as fast as they turn, or as the bath shakes them.
  const response = Math.max(fastest, range * Math.sqrt((2 * density.reorganisation) / beta), 1 / end);
  const [known, key] = [knownSeries.get(density), `${beta} ${end} ${response} ${options.expansion}`];
  if (known?.key === key) return known.series;
  const shape = density.shape();
  const series =
    "poles" in shape
      ? poleSeries(shape.poles, beta, options.expansion)
      : fitSeries(correlationOf(shape, beta, end, response));
  knownSeries.set(density, { key, series });
  return series;
}

function couplingOf(bath: Bath, place: number, initial: InitialConditions): Coupling[] {
  const { density, target } = bath;
  if (!density) throw new Refusal("needs a spectral density for every bath, and one of this model is a list of modes.");
  if (!("operator" in target) || density.reorganisation === 0) return [];
  const { operator, entries } = target;
  const [lowest, highest] = extremesOf(operator.length, (m, n) => operator[m][n]);
  if (lowest === highest) return [];
  return [
    {
      place,
      density,
      operator,
      isDiagonal: entries.every(({ row, column }) => row === column),
      range: highest - lowest,
      norm: Math.max(-lowest, highest),
      cutShare: Math.max(0, 1 - reorganisationEnergy(bath) / density.reorganisation),
      force: initial.bath.centre === "relaxed" ? relaxingForce(entries, initial) : 0,
    },
  ];
}

/** mu |g><g| is not Hermitian, and takes two starts. One will do if it never mixes with its adjoint. */
function startsOf(
  { model, options }: HeomJob,
  ket: readonly ComplexNumber[],
  { groups }: Hamiltonian,
): Pick<Problem, "starts" | "combine"> {
  const dyad = (left: readonly ComplexNumber[], right: readonly ComplexNumber[]): Matrix<ComplexNumber> =>
    squareMatrix(model.states, (m, n) => left[m].mul(right[n].conjugate()));
  if (!options.spectrum || !model.dipole) return { starts: [packed(dyad(ket, ket))], combine: ([element]) => element };
  const excited = model.dipole.map((row) => complexTotal(ket.map((amplitude, n) => amplitude.mul(row[n]))));
  const length = Math.sqrt(total(excited.map((amplitude) => amplitude.mul(amplitude.conjugate()).re)));
  if (length === 0)
    throw new JobError(["model", "dipole"], "is 0 from the initial state to every state, so nothing absorbs.");
  const withAdjoint = (a: Matrix<ComplexNumber>): Matrix<ComplexNumber> =>
    squareMatrix(model.states, (m, n) => a[m][n].add(a[n][m].conjugate()));
  const parts = [new ComplexNumber(length), I.mul(length)].map((scale) => excited.map((each) => each.div(scale)));
  const starts = parts.map((part) => packed(withAdjoint(dyad(part, ket))));
  const isGround = groups.map((own) => groups.some((group, n) => group === own && ket[n].modulus() > 0));
  return excited.some((amplitude, m) => isGround[m] && amplitude.modulus() > 0)
    ? { starts, combine: ([first, second]) => first.add(second.mul(I)).mul(length / 2) }
    : { starts: [starts[0]], combine: ([element], m, n) => element.mul(isGround[n] && !isGround[m] ? length : 0) };
}

function build(job: HeomJob): Problem {
  const { spec, model, options } = job;
  const { states } = model;
  const time = timeGridOf(spec);
  checkOutputSize(time, states * states);
  const initial = initialConditions(spec.initial, model, betaOf(spec));
  if (model.baths.length > 0 && !Number.isFinite(initial.bath.beta))
    throw new Refusal("needs a temperature above 0 K, since its terms grow without limit as a bath cools.");
  if (!("amplitudes" in initial.state) && states > 1)
    throw new Refusal("cannot start on an adiabatic state, which depends on the bath. Give diabatic or amplitudes.");
  if (options.spectrum) checkSpectrum(job, options.spectrum, time);
  const amplitudes = "amplitudes" in initial.state ? initial.state.amplitudes : [[1, 0]];
  const couplings = model.baths.flatMap((bath, place) => couplingOf(bath, place, initial));
  const hamiltonian = new Hamiltonian(
    model,
    couplings.map(({ operator }) => operator),
  );
  const relaxation = total(
    couplings.map(({ force, range, density }) => 2 * Math.abs(force) * range * density.reorganisation),
  );
  const fastest = hamiltonian.range(time) + relaxation;
  if (!Number.isFinite(fastest))
    throw new JobError(["model", "potential"], "is not finite at some time of the run. Check its formulas.");
  const baths = couplings.map((each) => ({ ...each, series: seriesOf(job, each, initial.bath.beta, fastest) }));
  const ket = amplitudes.map(([re, im]) => new ComplexNumber(re, im));
  return { job, states, time, hamiltonian, fastest, baths, ...startsOf(job, ket, hamiltonian) };
}

const knownProblems = new WeakMap<object, Problem>();

/** Throws for a job that the method cannot treat. */
export function problemOf(job: HeomJob): Problem {
  const problem = knownProblems.get(job.spec) ?? build(job);
  knownProblems.set(job.spec, problem);
  return problem;
}

/** `terms` has a number for each bath. */
export function expanded({ baths }: Problem, terms: readonly number[]): Expanded[] {
  return baths.map((bath, b) => {
    const expansion = bath.series.at(terms[b]);
    return { ...bath, expansion, terms: termsOf(expansion) };
  });
}
