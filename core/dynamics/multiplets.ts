/** The populations of the multiplets of a model with spin: of its diabatic states, and of the eigenstates of its spin-free part. */

import { literal } from "../formulas/formula.js";
import { complexSum, diagonalOf, entryOf, matrixView, sum, transform, type Vector } from "../kernel/algebra.js";
import { innerProduct } from "../kernel/complex-algebra.js";
import type { Hermitian } from "../kernel/hermitian.js";
import { computed } from "../kernel/holder.js";
import { asLong, joined, sized, sliceOf, zip } from "../kernel/lists.js";
import { isLong } from "../kernel/long-list.js";
import { index } from "../kernel/values.js";
import { TabledSurfaces } from "../models/electronic/tabled-surfaces.js";
import { hasManyStates, hasManyVariables, type Model, perModel } from "../models/model.js";
import { formulaPotential } from "../models/potential/formulas.js";
import type { Observable, PhaseSpaceView } from "./observables.js";

/** The states of one multiplicity. Component k of its multiplet n is state `first` + k `model.states` + n. */
interface Block {
  readonly multiplicity: number;
  readonly first: number;
  /** Of the spin-free matrix, which is the same for every component. */
  readonly model: Model;
}

const blocksOf = perModel((model): Block[] => {
  const { multiplets = [], spinFree = [] } = model.vibronic ?? {};
  return [...new Set(multiplets.map(({ multiplicity }) => multiplicity))].map((multiplicity) => {
    const own = multiplets.filter((multiplet) => multiplet.multiplicity === multiplicity);
    const [[first], states] = [own[0].states, own.length];
    const terms = spinFree.flatMap((term) => {
      const [m, n] = (term.states ?? [-1, -1]).map((state) => state - first);
      return m >= 0 && n < states ? { ...term, states: [m, n] as const } : [];
    });
    const formulas = { states, terms, common: literal(0), matrix: [], imaginary: undefined, time: undefined };
    return {
      multiplicity,
      first,
      model: { ...model, states, baths: [], potential: formulaPotential(model, formulas) },
    };
  });
});

/** The block's density matrix, summed over the components. */
function spinFreeDensity({ multiplicity, first, model }: Block, density: Hermitian): Hermitian {
  const starts = Array.from({ length: multiplicity }, (_, k) => first + k * model.states);
  return computed(
    matrixView(model.states, hasManyStates(model), (m, n) =>
      complexSum(starts.map((start) => entryOf(density, index(m).add(start), index(n).add(start)))),
    ),
  );
}

function inEigenstates(block: Block, { position, density }: PhaseSpaceView): Vector {
  const { model } = block;
  const { basis } = new TabledSurfaces(
    model,
    sized(sliceOf(position, 0, model.coordinates.length), hasManyVariables(model)),
  ).adiabats;
  const own = spinFreeDensity(block, density);
  return zip([basis.rows], (state) => innerProduct(state, transform(own, state)).re);
}

export function multipletObservables(model: Model): Observable<PhaseSpaceView>[] {
  const multiplets = model.vibronic?.multiplets ?? [];
  if (multiplets.every(({ multiplicity }) => multiplicity === 1)) return [];
  const axes = [{ name: "multiplet", values: multiplets.map(({ label }) => label) }];
  // A loop over a block needs a matrix that it can index.
  const indexable = (seen: PhaseSpaceView): PhaseSpaceView => ({
    ...seen,
    density: isLong(seen.density) ? seen.density : asLong(seen.density.map(asLong)),
  });
  return [
    {
      name: "multiplet-population",
      axes,
      optional: "cheap",
      measure: ({ density }) => multiplets.map(({ states }) => sum(states.map((n) => diagonalOf(density)[n].re))),
    },
    {
      name: "spin-free-population",
      axes,
      optional: "cheap",
      measure: (seen) => joined(...blocksOf(model).map((block) => inEigenstates(block, indexable(seen)))),
    },
  ];
}
