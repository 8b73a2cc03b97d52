/** The one import of a method whose trajectories carry nothing but their nuclei. docs/architecture.md has the rest of the layer. */
/** @public */
export { math } from "../formulas/math.js";
export { stateOption, trajectoryMethod } from "./trajectories/trajectory-method.js";
export { velocityVerlet } from "./trajectories/verlet.js";
