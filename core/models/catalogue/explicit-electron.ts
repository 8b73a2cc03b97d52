/** Electron transfer with the electron as a coordinate of its own (Menzeleev, Ananth and Miller 2011, Sec. III). */

import { JobError } from "../../job/errors.js";
import { integer, quantity, refinable } from "../../job/fields.js";
import { MAX_MODES } from "../bath.js";
import { type BuiltInModel, model, of, positive } from "./define.js";

const ION_CHARGE = 3;

/** In the coordinate q. */
interface Cap {
  readonly condition: string;
  readonly formula: string;
}

/**
 * The parabola that replaces the singularity of the ion at `side` times `site`. It ends where the Coulomb potential
 * regains its value at the inner edge, and has its slope at the inner edge. This rule gives the paper's Tables X to XIII.
 */
function capOf(own: number, other: number, site: number, edge: number, side: 1 | -1): Cap {
  const [near, far] = [site - edge, site + edge];
  const depth = own / near + other / far;
  // Beyond the ion, own / (q - site) + other / (q + site) = depth is a quadratic equation in q.
  const half = (own + other) / (2 * depth);
  const end = half + Math.sqrt(half * half + site * site + ((own - other) * site) / depth);
  const curvature = (own / (near * near) - other / (far * far)) / (end - edge);
  const [offset, reach] = [`(q ${side > 0 ? "-" : "+"} ${(edge + end) / 2})^2`, ((end - edge) * (end - edge)) / 4];
  return { condition: `${offset} <= ${reach}`, formula: `${curvature} * ${offset} - ${depth + curvature * reach}` };
}

function systemBath(name: string, summary: string, site: number, edge: number, mu: number): BuiltInModel {
  const parameters = {
    epsilon: quantity("pure number").default(0).describe("The extra charge of the ion at q > 0"),
    site: positive("length", site).describe("The ions are at q = site and -site"),
    edge: positive("length", edge).describe("Where the parabolic caps begin"),
    mu: of("force", mu),
    mass: positive("mass", 1836).describe("Of the solvent coordinate s"),
    frequency: positive("energy", 0.00228).describe("Of s, and the cutoff of its bath"),
    friction: quantity("pure number", "not negative").default(1).describe("In units of mass times frequency"),
    modes: refinable("double", integer(1, MAX_MODES)).default(12),
  };
  return model(name, summary, parameters, ({ epsilon, site, edge, mass, frequency, friction, modes }) => {
    if (edge >= site) throw new JobError(["model", "parameters", "edge"], "must be less than site.");
    if (epsilon <= -ION_CHARGE) {
      throw new JobError(["model", "parameters", "epsilon"], `must be above ${-ION_CHARGE}, or the ion would repel.`);
    }
    const right = capOf(ION_CHARGE + epsilon, ION_CHARGE, site, edge, 1);
    const left = capOf(ION_CHARGE, ION_CHARGE + epsilon, site, edge, -1);
    const coulomb = `-((${ION_CHARGE} + epsilon) * abs(q + site) + ${ION_CHARGE} * abs(q - site)) / abs(q^2 - site^2)`;
    const ions = `if(${left.condition}, ${left.formula}, if(${right.condition}, ${right.formula}, ${coulomb}))`;
    return {
      coordinates: { q: { mass: 1 }, s: { mass } },
      potential: [[`${ions} + mu * s * tanh(3 / site * q) + mass * frequency^2 * s^2 / 2`]],
      baths: [
        { coordinate: "s", mass: 1, viscous: { friction: friction * mass * frequency, cutoff: frequency, modes } },
      ],
    };
  });
}

export const EXPLICIT_ELECTRON_MODELS: readonly BuiltInModel[] = [
  systemBath(
    "electron-sb1",
    "an electron between two ions in a solvent with the energies of water",
    6.14161,
    4.062912,
    0.0230725,
  ),
  systemBath("electron-sb2", "the same with closer ions and a weaker solvent", 5.15, 3.05, 0.0114265),
];
