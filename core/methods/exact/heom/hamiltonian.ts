/** The Hamiltonian of the states alone, in numbers. */
import type { TimeGrid } from "../../../job/schema.js";
import { type Matrix, squareMatrix } from "../../../kernel/algebra.js";
import { compilePointwise, type Pointwise } from "../../../kernel/pointwise.js";
import type { Model } from "../../../models/model.js";
import { total } from "../../../numerics/arrays.js";
import { denseEigensystem } from "../../../numerics/dense-eigen.js";

/** A driven Hamiltonian is looked at this often, at most, for its largest frequency. */
const MOST_TIMES = 4096;

/** The lowest and highest eigenvalue of a symmetric matrix. */
export function extremesOf(size: number, element: (m: number, n: number) => number): [number, number] {
  const { values } = denseEigensystem(size, element);
  return [values[0], values[size - 1]];
}

export class Hamiltonian {
  /** The real part and then the imaginary part, row by row: whether the element is ever other than 0. */
  readonly pattern: boolean[] = [];
  /** For each state, a number that it shares with all those that the Hamiltonian or a bath couples it to. */
  readonly groups: readonly number[];
  /**
   * The mean energy of each state's group. It is left out of the Hamiltonian and turns only the phases between groups, so
   * an optical gap costs no short steps.
   */
  readonly offsets: readonly number[];
  private readonly evaluate: Pointwise;

  constructor(
    private readonly model: Model,
    operators: readonly Matrix<number>[],
  ) {
    const { states } = model;
    this.evaluate = compilePointwise(1, ([time]) => {
      const { matrix, imaginary } = model.potential.at([], time);
      const elements = [...matrix.flat(), ...imaginary.flat()];
      for (const element of elements) this.pattern.push(element.constant !== 0);
      return elements;
    });
    let groups = [...Array(states).keys()];
    squareMatrix(states, (m, n) => {
      const at = m * states + n;
      this.pattern[at] ||= m === n || operators.some((operator) => operator[m][n] !== 0);
      const [kept, joined] = [groups[m], groups[n]];
      if (this.pattern[at] || this.pattern[states * states + at])
        groups = groups.map((group) => (group === joined ? kept : group));
    });
    this.groups = groups;
    const start = this.evaluate([[0]]);
    this.offsets = groups.map((own) => {
      const energies = groups.flatMap((group, n) => (group === own ? [start[n * (states + 1)][0]] : []));
      return total(energies) / energies.length;
    });
  }

  /** In the order of `pattern`, without the offsets. */
  at(time: number): Float64Array {
    const elements = Float64Array.from(this.evaluate([[time]]), ([value]) => value);
    for (const [n, offset] of this.offsets.entries()) elements[n * (this.model.states + 1)] -= offset;
    return elements;
  }

  /** A bound on the range of its eigenvalues over the run. It is not finite if the Hamiltonian is not. */
  range({ intervals, stepsPerInterval, every }: TimeGrid): number {
    const { states, potential } = this.model;
    const start = this.at(0);
    if (!start.every(Number.isFinite)) return Number.NaN;
    // The real matrix [[re, -im], [im, re]] has the same eigenvalues.
    const [lowest, highest] = extremesOf(
      (potential.isComplex ? 2 : 1) * states,
      (m, n) => start[(m >= states && n < states ? states * states : 0) + (m % states) * states + (n % states)],
    );
    const count = potential.isDriven ? Math.min(MOST_TIMES, intervals * stepsPerInterval) : 0;
    let drive = 0;
    for (let k = 1; k <= count; k++) {
      const rows = new Float64Array(states);
      for (const [at, value] of this.at((k * intervals * every) / count).entries())
        rows[Math.floor(at / states) % states] += Math.abs(value - start[at]);
      drive = Math.max(drive, ...rows);
    }
    return highest - lowest + 2 * drive;
  }
}
