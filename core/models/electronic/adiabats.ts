import type { Matrix, Vector } from "../../kernel/algebra.js";
import type { Complex } from "../../kernel/complex.js";
import type { Hermitian } from "../../kernel/hermitian.js";
import type { Real, RealLike } from "../../kernel/values.js";
import type { Basis } from "./basis.js";

/** Electronic amplitudes, in the diabatic basis unless stated otherwise. */
export type Amplitudes = readonly Complex[];

/** What `Adiabats` remembers of its states to compare them with those at another position. */
export type Frame = Basis;

/**
 * The eigenstates of a potential matrix V, numbered by rising energy. Only `basis`, `vectors` and `between` depend
 * on the signs of the eigenvectors. Whatever a method does not use costs nothing.
 */
export interface Adiabats {
  readonly energies: readonly Real[];
  readonly basis: Basis;
  /** `vectors[n]` is state n in the diabatic basis. This, `expectation` and `between` are for a real V. */
  readonly vectors: Matrix;
  readonly frame: Frame;

  /** <n|operator|n> */
  expectation(operator: Matrix, n: Real): Real;
  /** <m|operator|n> for two different states. */
  between(operator: Matrix, m: Real, n: Real): Real;
  /** |<n|amplitudes>|^2 for every state. */
  populations(amplitudes: Amplitudes): Vector;
  /** exp(-i V t) amplitudes, up to an overall phase. */
  evolve(amplitudes: Amplitudes, t: RealLike): Amplitudes;
  /** The diabatic density matrix, integrated exactly over that evolution. For a real V, its real part. */
  densityIntegral(amplitudes: Amplitudes, t: RealLike): Hermitian;
  /** The energy whose phase `evolve` leaves out. */
  readonly shift: Real;
  /** Element [k][n] is |<k here|n there>|^2. */
  overlaps(there: Frame): Matrix;
  /** The diagonal of `overlaps`, at less cost. */
  persistence(there: Frame): Vector;
}
