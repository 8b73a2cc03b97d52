/** Overlaps of the coherent states <x|q, p> = (gamma/pi)^(1/4) exp(-gamma (x - q)^2/2 + i p (x - q)). */

import { math } from "../../formulas/math.js";
import { Complex } from "../../kernel/complex.js";
import type { Model } from "../../models/model.js";
import type { PhasePoint, Variables } from "./representations.js";

/** The logarithm of <bra|ket> over the degrees of freedom `from` up to `to`. */
export function logOverlap(
  { gamma }: { readonly gamma: readonly number[] },
  bra: PhasePoint,
  ket: PhasePoint,
  from = 0,
  to = gamma.length,
): Complex {
  const terms = gamma.map((g, k) => {
    const at = { dq: bra.q[k].sub(ket.q[k]), p: bra.p[k], P: ket.p[k], g };
    return new Complex(math("-(dq^2 * g + (p - P)^2 * (1 / g)) / 4", at), math("(p + P) * dq / 2", at));
  });
  return terms.slice(from, to).reduce((a, b) => a.add(b), new Complex(0));
}

export function variablesOf({ model }: { readonly model: Model }, { q, p }: PhasePoint): Variables {
  return q.map((x, k) => new Complex(x, p[k])).slice(model.coordinates.length);
}
