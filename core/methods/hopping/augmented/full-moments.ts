/** The original protocol's moments: a Hermitian matrix of positions and one of momenta for each coordinate (Eqs. 15, 16, 18). */
import { complexSum, type Matrix, squareMatrix, transform, transpose } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { choose } from "../../../kernel/control.js";
import { elementOf } from "../../../kernel/long-list.js";
import { pickAmplitude } from "../couplings.js";
import type { Walk } from "../walker.js";
import type { ElectronicStep, MomentRule } from "./decoherence.js";
import { relativeTo } from "./rows.js";

type Operator = Matrix<Complex>;

export interface FullMoments {
  readonly position: readonly Operator[];
  readonly momentum: readonly Operator[];
}

const hermitian = (size: number, above: (k: number, n: number) => Complex): Operator =>
  squareMatrix(size, (k, n) => (k === n ? new Complex(above(k, n).re) : k < n ? above(k, n) : above(n, k).conjugate()));

const addScaled = (a: Operator, b: Operator, factor: number): Operator =>
  hermitian(a.length, (k, n) => a[k][n].add(b[k][n].scale(factor)));

/** W A W^+ */
function carry(propagator: Operator, operator: Operator): Operator {
  const columns = propagator.map((row) =>
    transform(
      propagator,
      transform(
        operator,
        row.map((w) => w.conjugate()),
      ),
    ),
  );
  return hermitian(operator.length, (k, n) => columns[n][k]);
}

/** For each coordinate, the symmetrised product of the density matrix and the force less that on the active state. */
function sources({ basis, amplitudes, active }: ElectronicStep["before"]): Operator[] {
  const forces = relativeTo(active, basis.forces);
  return basis.transitionForces.map(({ rows }, coordinate) => {
    const force = squareMatrix(amplitudes.length, (k, n) =>
      k === n ? new Complex(forces[n][coordinate]) : rows[k][n],
    );
    const pushed = transform(force, amplitudes);
    return hermitian(amplitudes.length, (k, n) =>
      pushed[k].mul(amplitudes[n].conjugate()).add(amplitudes[k].mul(pushed[n].conjugate())).scale(0.5),
    );
  });
}

export function fullMoments({ system: { inverseMasses }, dt }: Walk, states: number): MomentRule<FullMoments> {
  const zeros = (): Operator[] => inverseMasses.map(() => squareMatrix(states, () => new Complex(0)));
  return {
    zero: () => ({ position: zeros(), momentum: zeros() }),
    carriedAlong: () => squareMatrix(states, (k, n) => new Complex(k === n ? 1 : 0)),

    // A Verlet step. The commutators are solved by the propagator of the amplitudes, and commute with the drift.
    advance(moments, { before, after, carriedAlong }) {
      const propagator = transpose(carriedAlong);
      const midway = sources(before).map((source, k) => addScaled(moments.momentum[k], source, dt / 2));
      return {
        position: moments.position.map((x, k) => carry(propagator, addScaled(x, midway[k], dt * inverseMasses[k]))),
        momentum: sources(after).map((source, k) => addScaled(carry(propagator, midway[k]), source, dt / 2)),
      };
    },

    displacements: ({ position }) => Array.from({ length: states }, (_, n) => position.map((x) => x[n][n].re)),

    restraint:
      ({ after }, { active }) =>
      (n, separation) =>
        complexSum(
          after.basis.transitionForces.map(({ rows }, k) =>
            pickAmplitude(elementOf(rows, n), active).scale(separation[k]),
          ),
        ),

    reset({ position, momentum }, resetting) {
      const cleared = (operator: Operator): Operator =>
        hermitian(states, (k, n) => choose(resetting[k].or(resetting[n]), new Complex(0), operator[k][n]));
      return { position: position.map(cleared), momentum: momentum.map(cleared) };
    },
  };
}
