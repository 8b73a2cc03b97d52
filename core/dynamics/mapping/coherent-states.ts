/** Overlaps of the coherent states <x|q, p> = (gamma/pi)^(1/4) exp(-gamma (x - q)^2/2 + i p (x - q)). */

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
    const [dq, dp] = [bra.q[k].sub(ket.q[k]), bra.p[k].sub(ket.p[k])];
    const distance = dq
      .square()
      .mul(g)
      .add(dp.square().mul(1 / g));
    return new Complex(distance.mul(-0.25), bra.p[k].add(ket.p[k]).mul(dq).mul(0.5));
  });
  return terms.slice(from, to).reduce((a, b) => a.add(b), new Complex(0));
}

export function variablesOf({ model }: { readonly model: Model }, { q, p }: PhasePoint): Variables {
  return q.map((x, k) => new Complex(x, p[k])).slice(model.coordinates.length);
}
