/** What a method takes, in words, for `diabat list` and the manual. */

import { describeCount, type Takes, withLimit } from "../../core/dynamics/takes.js";

const yesOrNo = (holds: boolean | undefined): string => (holds ? "yes" : "no");

export function describeTakes(takes: Takes): Record<string, string> {
  const { problem, states, coordinates, baths = true, derivatives = 1 } = takes;
  return {
    problem,
    states: describeCount(withLimit(states)),
    coordinates: coordinates ? describeCount(coordinates) : "any",
    baths: typeof baths === "string" ? baths : yesOrNo(baths),
    complex: yesOrNo(takes.complex),
    "time-dependent": yesOrNo(takes.driven),
    water: yesOrNo(takes.solvent),
    observables: yesOrNo(takes.observables),
    needs: ["energies", "forces", "Hessians"][derivatives],
  };
}
