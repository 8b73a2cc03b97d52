/** MASH, ring-polymer hopping, SQC and PLDM. */
import { errorsOf } from "./phase-space.js";

export const ERRORS = [
  ...errorsOf("mash", "mash", [
    ["the weight of the populations", "hopping/mash.ts", "4 * (S * own + X)", "4 * (1.2 * S * own + X)"],
    ["the weight of the coherence", "hopping/mash.ts", "2 * own + 3 * X", "2 * own + 3.6 * X"],
    [
      "the coherent part of the density",
      "hopping/mash.ts",
      "element.scale(ofCoherence)",
      "element.scale(ofCoherence.mul(1.2))",
    ],
  ]),
  ...errorsOf("multi-state-mash", "mash", [
    ["alpha", "hopping/multi-state-mash.ts", "1 / (k + 2)", "1.2 / (k + 2)"],
    ["the direction of a hop", "hopping/most-populated.ts", '"own - other"', '"own - 1.2 * other"'],
    ["the phases at a hop", "hopping/most-populated.ts", "evolve(state.ahead, dt)", "evolve(state.ahead, 1.2 * dt)"],
  ]),
  ...errorsOf("ring-polymer-hopping", "mash", [
    ["the frequencies of the ring", "hopping/internal-modes.ts", "(2 * beads) / beta", "(2.4 * beads) / beta"],
    ["the free motion of the ring", "hopping/internal-modes.ts", "v * (im / w)", "1.2 * v * (im / w)"],
    ["the force on the internal modes", "hopping/internal-modes.ts", "v + force * factor", "v + 1.2 * force * factor"],
    ["the cost of a hop of the beads", "hopping/beads.ts", "d^2 / 2", "d^2 / 2.4"],
  ]),
  ...errorsOf("sqc", "mapping-estimators", [
    ["the triangle", "mapping/sqc.ts", "2 - s, s * u", "2 - s, 1.2 * s * u"],
    ["the edge of a window", "mapping/sqc.ts", "actions < 1,", "actions < 1.2,"],
    ["the adjusted zero point", "mapping/sqc.ts", '"actions - isStart"', '"1.2 * actions - isStart"'],
  ]),
  ...errorsOf("pldm", "mapping-estimators", [
    ["the force of a vector", "mapping/partly-linearised.ts", "(c) => c.scale(0.5)", "(c) => c.scale(0.6)"],
    ["the focus", "mapping/pldm.ts", "share.mul(Math.SQRT2)", "share.mul(1.2 * Math.SQRT2)"],
    ["the weight of a dipole", "mapping/partly-linearised.ts", "Math.sign(mu) * all", "1.2 * Math.sign(mu) * all"],
  ]),
  ...errorsOf("spin-pldm", "mapping-estimators", [
    ["the zero point of y", "mapping/partly-linearised.ts", "-gamma / 2", "-gamma / 2.4"],
    ["the radius of the sphere", "mapping/spin-pldm.ts", "Math.sqrt(N + 1) - 1", "1.2 * Math.sqrt(N + 1) - 1"],
  ]),
];
