/** The pair potentials of water, ions and an electron (Menzeleev, Ananth and Miller 2011, eqs. 40 to 47 and 57). */
import { math } from "../../../formulas/math.js";
import { parseQuantity as atomic } from "../../../job/units.js";
import { dot, type Vector } from "../../../kernel/algebra.js";
import { round } from "../../../kernel/elementary/series.js";
import { type Real, real, select } from "../../../kernel/values.js";
import { difference } from "./molecules.js";

/** SPC water with the paper's charges: oxygen, and then the two hydrogens. */
export const CHARGES = [-0.84, 0.42, 0.42];
const LENNARD_JONES = { sigma: atomic("3.166 angstrom"), depth: atomic("0.1554 kcal/mol") };
const ION_REPULSION = atomic("6392.7 kcal/mol*angstrom^9");
/** Within this distance of a hydrogen, an electron feels a constant potential. */
export const HYDROGEN_CORE = atomic("1 angstrom");

/** The force is `push` times the separation. */
export interface Interaction {
  readonly energy: Real;
  readonly push: Real;
}

/** Two sites at their nearest images in a periodic cube. Nothing reaches beyond half its side. */
export class SitePair {
  /** From the second site to the first. */
  readonly separation: Vector;
  readonly distance: Real;
  private readonly inverse: Real;
  private readonly cutoff: number;

  constructor(first: Vector, second: Vector, box: number) {
    this.separation = difference(first, second).map((d) =>
      math("d - images * box", { d, images: round(d.mul(1 / box)), box }),
    );
    this.cutoff = box / 2;
    this.distance = dot(this.separation, this.separation).sqrt();
    this.inverse = this.distance.reciprocal();
  }

  /** charges (1 - r / cutoff)^2 / r, whose force too vanishes at the cutoff. It is constant within `core`. */
  coulomb(charges: number, core = 0): Interaction {
    const { cutoff, distance, inverse } = this;
    const terms = { charges, r: distance, inverse, cutoff };
    const energy = math("charges * (inverse + r * (1 / cutoff^2) - 2 / cutoff)", terms);
    const push = math("max(inverse^2 - 1 / cutoff^2, 0) * (charges * inverse)", terms);
    const cut = { energy: select(distance.lessThan(cutoff), energy, 0), push };
    if (core === 0) return cut;
    const isInside = distance.lessThan(core);
    const floor = charges * (1 / core - 2 / cutoff + core / (cutoff * cutoff));
    return { energy: select(isInside, floor, cut.energy), push: select(isInside, 0, push) };
  }

  /** Between two oxygens. */
  dispersion(): Interaction {
    return this.cut((inverse) => {
      const { sigma, depth } = LENNARD_JONES;
      const terms = { depth, sixth: math("((sigma * inverse)^2)^3", { sigma, inverse }) };
      return {
        energy: math("4 * depth * sixth * (sixth - 1)", terms),
        virial: math("4 * depth * sixth * (12 * sixth - 6)", terms),
      };
    });
  }

  /** Between an ion and an oxygen. */
  repulsion(): Interaction {
    return this.cut((inverse) => {
      const energy = math("inverse^9 * ION_REPULSION", { inverse, ION_REPULSION });
      return { energy, virial: energy.mul(9) };
    });
  }

  /** `virial` is the force times the distance. The energy is shifted to 0 at the cutoff, so that dynamics keeps it. */
  private cut(law: (inverse: Real) => { energy: Real; virial: Real }): Interaction {
    const { energy, virial } = law(this.inverse);
    const isNear = this.distance.lessThan(this.cutoff);
    return {
      energy: select(isNear, energy.sub(law(real(1 / this.cutoff)).energy), 0),
      push: select(isNear, virial.mul(this.inverse.square()), 0),
    };
  }
}
