/** Classical dynamics on one adiabatic surface. */
import { stateOption, trajectoryMethod, velocityVerlet } from "../../dynamics/index.js";

export const adiabatic = trajectoryMethod({
  name: "adiabatic",
  summary: "Classical dynamics on one adiabatic surface, with no transitions",
  citation: "L. Verlet, Phys. Rev. 159, 98 (1967)",
  options: { state: stateOption },
  start: ({ system, initial, random }) => system.sample(initial, random),
  step: ({ system, dt, options }, nuclei) => velocityVerlet(system, nuclei, dt, (at) => at.force(options.state)),
  populations: ({ options }, at) => at.allOn(options.state),
});
