import type * as z from "zod";
import type { Job } from "../../../dynamics/method.js";
import { choice, integer, onlyWith, quantity, refinable, section, text } from "../../../job/fields.js";
import { MAX_BEADS, samplingKeys, solverKeys, windowsDeclaration } from "../umbrella/options.js";
import { releaseKeys } from "../umbrella/transmission.js";

const positive = quantity("pure number", "positive");

export const kineticOptions = section("an option of kc-rpmd", {
  beads: refinable("double", integer(2, MAX_BEADS))
    .default(32)
    .describe("Of the electronic paths, and of quantum nuclei. The rate carries a factor 1 - 1/beads"),
  nuclei: choice(["classical", "quantum"])
    .default("classical")
    .describe("Whether the nuclei and baths have one bead or all"),
  penalty: positive
    .optional()
    .describe(
      "a, which confines kinks to gaps of K / sqrt(2 a); by default to a fifth of kT, or more if the coupling is strong",
    ),
  width: positive
    .refine((width) => width < 1, { error: "must be less than 1." })
    .default(0.1)
    .describe("L, the width of the middle well of the auxiliary variable y"),
  stiffness: positive.default(400).describe("b, the steepness of the walls between the wells of y"),
  "auxiliary-mass": positive
    .optional()
    .describe("The mass of y in the dynamics alone; by default the true one. Use 10 if that is below 1"),
  "auxiliary-friction": quantity("energy", "not negative")
    .optional()
    .describe("The Langevin rate on y; by default that of eq. 22. 0 turns it off"),
  windows: windowsDeclaration
    .optional()
    .describe("Sets of windows in y. Without them the free energy comes from quadrature, which needs classical nuclei"),
  "second-variable": text().optional().describe("A formula of the centroids that the windows bias besides y"),
  "soft-stiffness": onlyWith(
    "method.windows",
    ({ windows }) => windows,
    positive.default(4).describe("b within the windows, whose samples are reweighted to the true one"),
  ),
  ...solverKeys,
  sampling: section("a key of sampling", { ...samplingKeys, ...releaseKeys })
    .prefault({})
    .describe(
      "How each chain runs. Masses are chosen from the curvatures at the crossing, and classical nuclei use metropolis",
    ),
});

export type KineticOptions = z.output<typeof kineticOptions>;
export type KineticJob = Job<KineticOptions>;
