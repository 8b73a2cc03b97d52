/**
 * The part of the equations within one matrix, -i [V, rho] - decay rho - terminator [A, [A, rho]], and a stage of the
 * classical Runge-Kutta method. Each matrix has a lane. The links have already put their part into its slope.
 */
import { dot, type Matrix, squareMatrix } from "../../../kernel/algebra.js";
import { entry, forEach } from "../../../kernel/control.js";
import type { Program } from "../../../kernel/graph.js";
import { type Backend, type Compiled, Kernel } from "../../../kernel/kernel.js";
import { LaneArray, Table } from "../../../kernel/memory.js";
import { trace } from "../../../kernel/trace.js";
import { type Index, type Real, real } from "../../../kernel/values.js";
import { total } from "../../../numerics/arrays.js";
import type { Expanded, Problem } from "./problem.js";

export interface Arrays {
  /** At the start of the step, at the present stage, and as summed for the end. Between steps they are equal. */
  readonly start: LaneArray;
  readonly stage: LaneArray;
  readonly end: LaneArray;
  /** It is 0 between stages. */
  readonly slope: LaneArray;
  readonly decay: LaneArray;
}

/** Adds -i [re + i im, rho] to a packed matrix. */
function addCommutator(to: LaneArray, rho: LaneArray, re: Matrix, im?: Matrix): void {
  const states = re.length;
  const add = (at: Index, value: Real): void => to.set(at, to.get(at).add(value));
  forEach(states, (j) => {
    const [inRow, inColumn] = [(k: number) => j.mul(states).add(k), (k: number) => j.add(k * states)];
    const [row, column] = [inRow, inColumn].map((place) => re.map((_, k) => rho.get(place(k))));
    for (let m = 0; m < states; m++) {
      add(inColumn(m), (im ? dot(im[m], column) : real(0)).sub(dot(re[m], row)));
      add(inRow(m), (im ? dot(im[m], row) : real(0)).add(dot(re[m], column)));
    }
  });
}

/** What the kernel reads, table by table. The Hamiltonian comes first, and is written at each time. */
function tablesOf({ states, hamiltonian }: Problem, baths: readonly Expanded[], dt: number): number[][] {
  const diagonal = baths.filter(({ isDiagonal }) => isDiagonal);
  const dephasingOf = (m: number, n: number): number =>
    total(
      diagonal.map(({ operator: a, expansion }) => expansion.terminator * (a[m][m] - a[n][n]) * (a[m][m] - a[n][n])),
    );
  return [
    hamiltonian.pattern.map(() => 0),
    squareMatrix(states, dephasingOf).flat(),
    baths.map(({ expansion }) => expansion.terminator),
    [dt / 2, dt / 2, dt],
    [dt / 6, dt / 3, dt / 3, dt / 6],
  ];
}

function declare({ states, hamiltonian, baths }: Problem, tables: readonly number[][]): Arrays {
  const elements = states * states;
  const [potential, dephasing, terminators, nodes, weights] = tables.map((values) => new Table(values));
  const [start, stage, end, slope] = [0, 1, 2, 3].map(() => new LaneArray(elements));
  const [decay, inner] = [1, baths.every(({ isDiagonal }) => isDiagonal) ? 0 : elements].map((n) => new LaneArray(n));
  const part = (first: number): Matrix =>
    squareMatrix(states, (m, n) => first + m * states + n).map((row) =>
      row.map((at) => (hamiltonian.pattern[at] ? potential.get(at) : real(0))),
    );
  const withSlopes = (use: (element: Index, value: Real) => void): void => {
    addCommutator(slope, stage, part(0), part(elements));
    for (const [b, { operator, isDiagonal }] of baths.entries()) {
      if (isDiagonal) continue;
      const times = (factor: Real): Matrix => operator.map((row) => row.map((value) => factor.mul(value)));
      forEach(elements, (element) => inner.set(element, 0));
      addCommutator(inner, stage, times(real(1)));
      addCommutator(slope, inner, times(terminators.get(b)));
    }
    const rate = decay.get(0);
    forEach(elements, (element) => {
      use(element, slope.get(element).sub(rate.add(dephasing.get(element)).mul(stage.get(element))));
      slope.set(element, 0);
    });
  };
  entry("stage", (k) => {
    const [weight, node] = [weights.get(k), nodes.get(k)];
    withSlopes((element, value) => {
      end.set(element, end.get(element).add(value.mul(weight)));
      stage.set(element, start.get(element).add(value.mul(node)));
    });
  });
  entry("finish", () =>
    withSlopes((element, value) => {
      const next = end.get(element).add(value.mul(weights.get(3)));
      for (const array of [start, stage, end]) array.set(element, next);
    }),
  );
  return { start, stage, end, slope, decay };
}

/** The trials of one search differ in their tables alone, and share the code. */
const known = new WeakMap<Problem, { backend: Backend; program: Program; handles: Arrays; compiled: Compiled }>();

/** The Hamiltonian lies at the start of the kernel's memory. */
export function kernelOf(
  problem: Problem,
  baths: readonly Expanded[],
  { matrices, dt }: { matrices: number; dt: number },
  backend: Backend,
): { kernel: Kernel; arrays: Arrays } {
  const tables = tablesOf(problem, baths, dt);
  let code = known.get(problem);
  if (code?.backend !== backend) {
    const traced = trace(() => declare(problem, tables));
    code = { ...traced, backend, compiled: backend.compile(traced.program) };
    known.set(problem, code);
  }
  const { program, handles, compiled } = code;
  const kernel = new Kernel({ ...program, tables: tables.flat() }, { compile: () => compiled }, matrices);
  return { kernel, arrays: handles };
}
