/** An adiabatic state that meets another at the start is no one state. */

import { contactAtStart } from "../../dynamics/trajectories/intersection.js";
import type { Guard } from "./guard.js";

export const degeneracyGuard: Guard = {
  before({ spec, model, method }) {
    const { state, position = [] } = spec.initial ?? {};
    const adiabatic = state?.adiabatic;
    if (
      adiabatic === undefined ||
      position.length !== model.coordinates.length ||
      method.takes.degenerate === "numbers"
    )
      return [];
    const contact = contactAtStart(model, { state: { adiabatic }, position });
    const advice = "Give a diabatic state or amplitudes.";
    if (contact === "degenerate") {
      return [
        `initial.state is adiabatic state ${adiabatic}, which is degenerate with another, so the start is an arbitrary mixture of that level. ${advice}`,
      ];
    }
    if (contact !== "intersection" || method.takes.degenerate !== "follows") return [];
    return [
      `initial.state is adiabatic state ${adiabatic}, which is degenerate with another at initial.position. It jumps at that intersection, and so does the packet. ${advice}`,
    ];
  },
};
