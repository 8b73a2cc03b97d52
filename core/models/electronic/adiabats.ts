import type { Matrix } from "../../kernel/algebra.js";
import type { Complex } from "../../kernel/complex.js";
import type { Real, RealLike } from "../../kernel/values.js";

/** Electronic amplitudes, in the diabatic basis unless stated otherwise. */
export type Amplitudes = readonly Complex[];

/** What `Adiabats` remembers of its states to compare them with those at another position. */
export type Frame = Matrix;

/**
 * The eigenstates of a real symmetric potential matrix V, numbered by rising energy. Only `vectors` and `between` depend
 * on the signs of the eigenvectors. Whatever a method does not use costs nothing.
 */
export interface Adiabats {
  readonly energies: readonly Real[];
  /** `vectors[n]` is state n in the diabatic basis. */
  readonly vectors: Matrix;
  readonly frame: Frame;

  /** <n|operator|n> */
  expectation(operator: Matrix, n: Real): Real;
  /** <m|operator|n> for two different states. */
  between(operator: Matrix, m: Real, n: Real): Real;
  /** |<n|amplitudes>|^2 for every state. */
  populations(amplitudes: Amplitudes): Real[];
  /** exp(-i V t) amplitudes, up to an overall phase. */
  evolve(amplitudes: Amplitudes, t: RealLike): Amplitudes;
  /** The real part of the diabatic density matrix, integrated exactly over that evolution. */
  densityIntegral(amplitudes: Amplitudes, t: RealLike): Matrix;
  /** Element [k][n] is |<k here|n there>|^2. */
  overlaps(there: Frame): Matrix;
  /** The diagonal of `overlaps`, at less cost. */
  persistence(there: Frame): Real[];
}
