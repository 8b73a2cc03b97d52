/**
 * A model's potential as sparse matrices. Its variables are the position and then the functions of the `Expansion`. Its
 * elements are the diagonal, the real and then the imaginary parts of the couplings if any of those varies, and the common part.
 */

import { type SparseEntry, SparseRows } from "../../kernel/sparse-rows.js";
import { reorganisationEnergy } from "../bath.js";
import { type Model, perModel, variableCount } from "../model.js";
import type { Factor, Term } from "./terms.js";

/** Terms of the first and of the second degree. */
export type ByDegree = readonly [SparseRows, SparseRows];

export interface PotentialTables {
  readonly isComplex: boolean;
  /** Their variables are places in the position. */
  readonly functions: readonly Factor[];
  /** The couplings that are elements. */
  readonly pairs: readonly (readonly [row: number, column: number])[];
  readonly constants: readonly number[];
  /** A row for each element, whose places are variables. */
  readonly values: ByDegree;
  /** A row for each variable. Its places are an element and the other factor, and its number has the sign of a force. */
  readonly forces: ByDegree;
  /** A row for each of the position. Its places are a function's variable, and the slope's place among those of all functions. */
  readonly chain: SparseRows;
  /** A row for each state, whose first place is a column. Its numbers are re and im, or else factors for those of a pair. */
  readonly couplings: SparseRows;
  /** The sum of the moduli along each row of constant couplings. */
  readonly radii: readonly number[];
}

function termsOfBaths({ baths, coordinates }: Model): Term[] {
  return baths.flatMap((bath, b): Term[] => {
    const [{ target }, Q] = [bath, coordinates.length + b];
    if ("entries" in target)
      return target.entries.map(({ row, column, value }) => ({ states: [row, column], factors: [Q], re: value }));
    const s = target.coordinate;
    return [
      { factors: [s, s], re: reorganisationEnergy(bath) },
      { factors: [s, Q], re: -1 },
    ];
  });
}

const emptyRows = (count: number): SparseEntry[][] => Array.from({ length: count }, () => []);

/** Entries with the same places are added up, and come in the order of their places. */
function sparse(rows: readonly SparseEntry[][]): SparseRows {
  const order = ({ places: a }: SparseEntry, { places: b }: SparseEntry): number =>
    a[0] - b[0] || (a[1] ?? 0) - (b[1] ?? 0);
  const merged = rows.map((row) => {
    const entries: SparseEntry[] = [];
    for (const entry of row.toSorted(order)) {
      const last = entries.at(-1);
      if (!last || order(last, entry) !== 0) entries.push(entry);
      else entries[entries.length - 1] = { ...last, numbers: last.numbers.map((x, n) => x + entry.numbers[n]) };
    }
    return entries;
  });
  return new SparseRows(merged);
}

function tabulate(model: Model): PotentialTables {
  const { states, coordinates, baths, potential } = model;
  const [size, expansion] = [variableCount(model), potential.expansion()];
  const functions = expansion.functions.map((factor) => ({
    ...factor,
    variables: factor.variables.map((k) => (k < coordinates.length ? k : k + baths.length)),
  }));
  const placed = (term: Term): Term => ({
    ...term,
    factors: term.factors.map((k) => (k < coordinates.length ? k : k - coordinates.length + size)),
  });
  const terms = [...(functions.length > 0 ? expansion.terms.map(placed) : expansion.terms), ...termsOfBaths(model)];
  const isCoupling = (term: Term): term is Required<Term> => term.states?.[0] !== term.states?.[1];
  const varies = terms.some((term) => isCoupling(term) && term.factors.length > 0);

  const pairs: Required<Term>["states"][] = [];
  const pairPlaces = new Map<number, number>();
  const [couplings, radii] = [emptyRows(states), Array<number>(states).fill(0)];
  for (const { states: pair, re, im = 0 } of terms.filter(isCoupling)) {
    const [m, n] = pair;
    if (pairPlaces.has(m * states + n)) continue;
    if (varies) pairPlaces.set(m * states + n, pairs.push(pair) - 1);
    for (const [row, column, sign] of [
      [m, n, 1],
      [n, m, -1],
    ]) {
      couplings[row].push(
        varies
          ? { numbers: [1, sign], places: [column, pairs.length - 1] }
          : { numbers: [re, sign * im + 0], places: [column] },
      );
      if (!varies) radii[row] += Math.abs(re) + Math.abs(im);
    }
  }

  const isComplex = terms.some(({ im }) => im);
  const count = states + pairs.length * (isComplex ? 2 : 1) + 1;
  const constants = Array<number>(count).fill(0);
  const [values, forces] = [count, size + functions.length].map((rows) => [emptyRows(rows), emptyRows(rows)]);
  const add = (element: number, coefficient: number, weight: number, factors: readonly number[]): void => {
    if (coefficient === 0) return;
    if (factors.length === 0) constants[element] += coefficient;
    else
      values[factors.length - 1][element].push({ numbers: [coefficient], places: factors.toSorted((a, b) => a - b) });
    for (const [k, variable] of factors.entries()) {
      forces[factors.length - 1][variable].push({
        numbers: [-weight * coefficient],
        places: [element, ...factors.toSpliced(k, 1)],
      });
    }
  };
  for (const term of terms) {
    if (!isCoupling(term)) add(term.states?.[0] ?? count - 1, term.re, 1, term.factors);
    else if (varies) {
      // A coupling stands for itself and its mirror image.
      const element = states + Number(pairPlaces.get(term.states[0] * states + term.states[1]));
      add(element, term.re, 2, term.factors);
      add(element + pairs.length, term.im ?? 0, 2, term.factors);
    }
  }

  const chain = emptyRows(size);
  const slopes = functions.flatMap(({ variables }, f) => variables.map((variable) => ({ variable, f })));
  for (const [k, { variable, f }] of slopes.entries()) chain[variable].push({ numbers: [1], places: [size + f, k] });
  const byDegree = ([linear, quadratic]: SparseEntry[][][]): ByDegree => [sparse(linear), sparse(quadratic)];
  return {
    isComplex,
    functions,
    pairs,
    constants,
    radii,
    values: byDegree(values),
    forces: byDegree(forces),
    chain: sparse(chain),
    couplings: sparse(couplings),
  };
}

export const tablesOf = perModel(tabulate);
