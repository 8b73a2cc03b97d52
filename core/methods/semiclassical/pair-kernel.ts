/** What the all-pairs estimator keeps of each trajectory, and the kernel that pairs one tile of them with another. */
import type { BundleView } from "../../dynamics/mapping/bundle.js";
import { logOverlap } from "../../dynamics/mapping/coherent-states.js";
import type { PhasePoint } from "../../dynamics/mapping/representations.js";
import { squareMatrix } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { type ComplexMatrix, complexExp } from "../../kernel/complex-algebra.js";
import { entry, forEach, repeat } from "../../kernel/control.js";
import { MAX_TILE_LANES } from "../../kernel/emit/layout.js";
import { type Backend, Kernel } from "../../kernel/kernel.js";
import { LaneArray, Table } from "../../kernel/memory.js";
import { trace } from "../../kernel/trace.js";
import { type Index, type Real, real } from "../../kernel/values.js";
import { logFilter, momentumOverlap, overMomenta } from "./coherent-states.js";
import { coefficientOf } from "./herman-kluk.js";
import { filterCorrection, squeezing } from "./prefactor.js";
import type { IvrProblem } from "./problem.js";

export const TILE = MAX_TILE_LANES;

/** The start of a row. The overlap with each final momentum follows it. */
interface RowHead {
  /** 1, or 0 for a trajectory that failed or is not there. */
  readonly counts: Real;
  readonly start: PhasePoint;
  readonly end: PhasePoint;
  readonly coefficient: Complex;
  readonly squeezing: ComplexMatrix;
}

const headLength = ({ gamma: { length } }: IvrProblem): number => 3 + 4 * length + 2 * length * length;

export function rowLength(problem: IvrProblem): number {
  return headLength(problem) + 2 * problem.momenta.values.length;
}

/** All of a row but `counts`. */
export function writeRow(problem: IvrProblem, seen: BundleView): Real[] {
  const [{ start, end, monodromy }] = seen.paths;
  const parts = ({ re, im }: Complex): Real[] => [re, im];
  return [
    ...[start, end].flatMap(({ q, p }) => [...q, ...p]),
    ...[coefficientOf(problem, seen), ...squeezing(problem, monodromy).flat()].flatMap(parts),
    ...overMomenta(problem, 2, (momentum) => parts(momentumOverlap(problem, momentum, end))),
  ];
}

function readHead({ gamma }: IvrProblem, element: (k: number) => Real): RowHead {
  let position = 0;
  const next = (): Real => element(position++);
  const point = (): PhasePoint => ({ q: gamma.map(next), p: gamma.map(next) });
  const complex = (): Complex => new Complex(next(), next());
  return {
    counts: next(),
    start: point(),
    end: point(),
    coefficient: complex(),
    squeezing: squareMatrix(gamma.length, complex),
  };
}

/** The integrand of a pair over its density, less the final overlap in the first coordinate. */
function pairTerm(problem: IvrProblem, ket: RowHead, bra: RowHead): Complex {
  const exponent = logOverlap(problem, bra.end, ket.end, 1).add(new Complex(logFilter(problem, ket.start, bra.start)));
  const correction = filterCorrection(problem, ket.squeezing, bra.squeezing);
  return ket.coefficient.mul(bra.coefficient.conjugate()).mul(correction).mul(complexExp(exponent));
}

/**
 * Returns a function of two tile numbers, `later` and `earlier`. It sums over their pairs of different trajectories, each
 * once, and gives the count of pairs, the norm, and then the distribution.
 */
export function tilePairer(
  problem: IvrProblem,
  rows: Float64Array,
  backend: Backend,
): (later: number, earlier: number) => Float64Array {
  const [width, momenta] = [rowLength(problem), problem.momenta.values.length];
  const padded = Array.from({ length: TILE * width * Math.ceil(rows.length / (TILE * width)) }, (_, k) => rows[k] ?? 0);
  const { program, handles } = trace(() => {
    const partners = new Table(padded);
    const [own, number, terms, sums] = [width, 1, 2 * TILE, 2 + momenta].map((length) => new LaneArray(length));
    const pair = (first: Index): void => {
      const [ket, ownNumber] = [readHead(problem, (k) => own.get(k)), number.get(0)];
      const rowOf = (j: Index): Index => first.add(j).mul(width);
      const totals = repeat(TILE, [real(0), real(0)], ([count, norm], j) => {
        const bra = readHead(problem, (k) => partners.get(rowOf(j).add(k)));
        const counts = first.add(j).toReal().lessThan(ownNumber).toReal().mul(ket.counts).mul(bra.counts);
        const term = pairTerm(problem, ket, bra).scale(counts);
        terms.setAll([term.re, term.im], j.mul(2));
        return [count.add(counts), norm.add(term.mul(complexExp(logOverlap(problem, bra.end, ket.end, 0, 1))).re)];
      });
      sums.setAll(totals);
      forEach(momenta, (m) => {
        const column = m.mul(2).add(headLength(problem));
        const read = (from: Table | LaneArray, at: Index): Complex => new Complex(from.get(at), from.get(at.add(1)));
        const bras = repeat(TILE, new Complex(0), (soFar, j) =>
          soFar.add(read(terms, j.mul(2)).mul(read(partners, rowOf(j).add(column)).conjugate())),
        );
        sums.set(m.add(2), bras.mul(read(own, column)).re);
      });
    };
    entry("pair", pair, { hot: true });
    return { own, number, sums };
  });
  const kernel = new Kernel(program, backend, TILE);
  let loaded = -1;
  return (later, earlier) => {
    for (let lane = 0; lane < TILE && loaded !== later; lane++) {
      kernel.set(handles.number, 0, lane, later * TILE + lane);
      for (let k = 0; k < width; k++) kernel.set(handles.own, k, lane, padded[(later * TILE + lane) * width + k]);
    }
    loaded = later;
    kernel.run("pair", earlier * TILE);
    const totals = new Float64Array(handles.sums.length);
    for (let lane = 0; lane < TILE; lane++) {
      const offset = kernel.offset(handles.sums, lane);
      for (let k = 0; k < totals.length; k++) totals[k] += kernel.data[offset + k * kernel.stride];
    }
    return totals;
  };
}
