/** Collective variables in a kernel: functions of centroids and of means over the beads, with their exact gradients. */

import { sum, type Vector } from "../../kernel/algebra.js";
import { LaneArray } from "../../kernel/memory.js";
import { type Real, real } from "../../kernel/values.js";
import { withGradient } from "../expansions.js";
import type { Group, Site } from "./group.js";
import { meanOverSlices } from "./slices.js";

export type Slope = (site: Site) => Real;

/** A number that is summed over sites. */
export interface Term {
  /** With `keepSlopes`, it also brings up to date what `slopeOn` gives. */
  measure(keepSlopes: boolean): Real;
  /** Undefined for a group that it does not depend on. */
  slopeOn(group: Group): Slope | undefined;
}

export function centroidOf(group: Group): Term {
  return { measure: () => group.centroid(), slopeOn: (other) => (other === group ? () => real(1) : undefined) };
}

export function meanOverBeads(groups: readonly Group[], compute: (position: Vector) => Real): Term {
  const slopes = groups.map((group) => group.array());
  return {
    measure: (keepSlopes) =>
      meanOverSlices(
        groups,
        (position) => withGradient(compute, position),
        keepSlopes ? (k, { at }, slope) => slopes[k].set(at, slope) : undefined,
      ),
    slopeOn(group) {
      const k = groups.indexOf(group);
      return k < 0 ? undefined : ({ at }) => slopes[k].get(at);
    },
  };
}

export class Variable implements Term {
  private readonly partials: LaneArray;

  constructor(
    private readonly terms: readonly Term[],
    private readonly combine: (values: Vector) => Real,
  ) {
    this.partials = new LaneArray(terms.length);
  }

  measure(keepSlopes = false): Real {
    const values = this.terms.map((term) => term.measure(keepSlopes));
    if (!keepSlopes) return this.combine(values);
    const [value, ...partials] = withGradient(this.combine, values);
    this.partials.setAll(partials);
    return value;
  }

  slopeOn(group: Group): Slope | undefined {
    const parts = this.terms.flatMap((term, k) => {
      const slope = term.slopeOn(group);
      return slope ? [{ slope, partial: this.partials.get(k) }] : [];
    });
    return parts.length === 0 ? undefined : (site) => sum(parts.map(({ slope, partial }) => slope(site).mul(partial)));
  }
}
