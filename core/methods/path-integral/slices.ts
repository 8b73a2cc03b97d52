/**
 * The slice matrices M, which stand for exp(-tau V) to first order in the couplings. With U the potential of a link
 * and e_n = exp(-tau U_nn), M_nn is e_n, and M_nk is -tau U_nk times
 * - e_n in the asymmetric form, where U is V at the link's first bead (eq. 11 of Ananth 2013; eq. 19 of Ananth and
 *   Miller has the wrong element in the exponent);
 * - (e_n + e_k) / 2 in the symmetric form, where U is the mean of V at both beads (eq. A4 of Pierre et al., whose
 *   eq. 10 holds for two states alone).
 */

import type { ThermalPath } from "../../dynamics/rings/path.js";
import { math } from "../../formulas/math.js";
import { type Matrix, squareMatrix, sum, type Vector } from "../../kernel/algebra.js";
import { repeat } from "../../kernel/control.js";
import { LaneArray } from "../../kernel/memory.js";
import { type IndexLike, index, type Real, real } from "../../kernel/values.js";
import { potentialAt } from "../../models/potential/potential.js";
import type { PathIntegral, SliceForm } from "./problem.js";

/** A slice matrix over exp(-action), which keeps its largest diagonal element at 1. */
export interface Slice {
  readonly action: Real;
  /** A symmetric matrix with e_n on its diagonal and -tau U_nk off it. */
  readonly parts: Matrix;
}

export function sliceOf(potential: Matrix, tau: number): Slice {
  const lowest = potential.map((row, n) => row[n]).reduce((a, b) => a.min(b));
  const part = (n: number, k: number): Real =>
    n === k ? math("exp((lowest - u) * tau)", { lowest, u: potential[n][n], tau }) : potential[n][k].mul(-tau);
  return { action: lowest.mul(tau), parts: squareMatrix(potential.length, part) };
}

/** What stands for the pair (one, other) in M_nk, where `one` belongs to n. */
const blend = (form: SliceForm, one: Real, other: Real): Real => (form === "symmetric" ? one.add(other).mul(0.5) : one);

export function sliceMatrix(parts: Matrix, form: SliceForm): Matrix {
  return squareMatrix(parts.length, (n, k) =>
    n === k ? parts[n][n] : parts[n][k].mul(blend(form, parts[n][n], parts[k][k])),
  );
}

/** A symmetric matrix for each of `count` places. Elements that are constants take no loads, and zeros no work. */
class SymmetricMatrices {
  private readonly array: LaneArray;
  private readonly constants: (number | undefined)[] = [];
  private readonly stride: number;

  constructor(
    private readonly size: number,
    count: number,
  ) {
    this.stride = (size * (size + 1)) / 2;
    this.array = new LaneArray(count * this.stride, "scratch");
  }

  set(place: IndexLike, matrix: Matrix): void {
    for (const [k, element] of matrix.flatMap((row, n) => row.slice(0, n + 1)).entries()) {
      this.constants[k] = element.constant;
      if (element.constant === undefined) this.array.set(index(place).mul(this.stride).add(k), element);
    }
  }

  get(place: IndexLike): Matrix {
    const lower = Array.from({ length: this.stride }, (_, k) =>
      real(this.constants[k] ?? this.array.get(index(place).mul(this.stride).add(k))),
    );
    const at = (row: number, column: number): Real => lower[(row * (row + 1)) / 2 + column];
    return squareMatrix(this.size, (n, k) => at(Math.max(n, k), Math.min(n, k)));
  }
}

/** The slices of one path. They are scratch: `update` comes first in every use. */
export class Slices {
  private readonly parts: SymmetricMatrices;
  /** That of link a is at a + 1, after a copy of the last. */
  private readonly densities: SymmetricMatrices;

  constructor(private readonly problem: PathIntegral) {
    this.parts = new SymmetricMatrices(problem.model.states, problem.beads);
    this.densities = new SymmetricMatrices(problem.model.states, problem.beads + 1);
  }

  /** Returns the action that the matrices leave out. Link a leads from bead a to the next. */
  update(path: ThermalPath, links = this.problem.beads): Real {
    const { model, tau, slice } = this.problem;
    return repeat(links, real(0), (action, link) => {
      const here = potentialAt(model, path.positionAt(link)).matrix;
      const next = slice === "symmetric" ? potentialAt(model, path.positionAt(link, "after")).matrix : here;
      const made = sliceOf(
        squareMatrix(model.states, (n, k) => blend(slice, here[n][k], next[n][k])),
        tau,
      );
      this.parts.set(link, made.parts);
      return action.add(made.action);
    });
  }

  matrix(link: IndexLike): Matrix {
    return sliceMatrix(this.parts.get(link), this.problem.slice);
  }

  /**
   * The populations to the right of a link's matrix. Here and below, `slope` is the derivative of the logarithm of the
   * electronic weight by the elements of that matrix.
   */
  populations(link: IndexLike, slope: Matrix): Vector {
    const matrix = this.matrix(link);
    return matrix.map((_, k) => sum(matrix.map((row, n) => row[k].mul(slope[n][k]))));
  }

  /** Keeps the derivative of that logarithm by -tau U: the density matrix through which the link feels the potential. */
  keepDensity(link: IndexLike, slope: Matrix): void {
    const [parts, form] = [this.parts.get(link), this.problem.slice];
    const diagonal = (n: number): Real =>
      sum(parts[n].map((part, k) => (k === n ? slope[n][n] : part.mul(blend(form, slope[n][k], slope[k][n]))))).mul(
        parts[n][n],
      );
    const across = (n: number, k: number): Real => slope[n][k].mul(blend(form, parts[n][n], parts[k][k]));
    const density = squareMatrix(parts.length, (n, k) =>
      n === k ? diagonal(n) : across(n, k).add(across(k, n)).mul(0.5),
    );
    this.densities.set(index(link).add(1), density);
  }

  /** Once every link has kept its density, returns the function that gives the density at a bead. */
  beadDensities(): (bead: IndexLike) => Matrix {
    const { densities } = this;
    const { beads, slice } = this.problem;
    if (slice === "symmetric") densities.set(0, densities.get(beads));
    return (bead) => {
      const [leaving, arriving] = [densities.get(index(bead).add(1)), densities.get(bead)];
      return squareMatrix(leaving.length, (n, k) => blend(slice, leaving[n][k], arriving[n][k]));
    };
  }
}

/** The mean over the beads of a number for each state, for loops that carry no state of their own. */
export class MeanOverBeads {
  private readonly sums: LaneArray;

  constructor(private readonly problem: PathIntegral) {
    this.sums = new LaneArray(problem.model.states, "scratch");
    this.sums.setAll(Array<number>(this.sums.length).fill(0));
  }

  add(values: Vector): void {
    this.sums.setAll(math("values + sums", { values, sums: this.sums.toArray() }));
  }

  value(): Vector {
    return math("sums / beads", { sums: this.sums.toArray(), beads: this.problem.beads });
  }
}
