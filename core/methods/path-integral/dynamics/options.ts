/** The options of `mv-rpmd` and `mean-field-rpmd`. */

import type * as z from "zod";
import type { Job } from "../../../dynamics/method.js";
import { choice, integer, list, onlyWith, quantity, section, text } from "../../../job/fields.js";
import { chainOptions, launchOptions, SLICE_FORMS } from "../problem.js";

const surface = {
  coordinate: text().optional().describe("The coordinate whose centroid is held; by default the first"),
  at: quantity("length").describe("Where it is held. Products lie above"),
  ensemble: choice(["weighted", "plain"])
    .default("weighted")
    .describe("Whether the modulus of Theta enters the density of the starting points"),
};

const beads = {
  position: list(list(quantity("length"))).describe("For each bead, a value for each coordinate"),
  momentum: list(list(quantity("momentum"))).describe("For each bead, a value for each coordinate"),
};

const shared = {
  ...chainOptions,
  "slice-matrix": choice(SLICE_FORMS)
    .default("asymmetric")
    .describe("That of Ananth (2013), from one bead, or that of Pierre et al. (2017), from two"),
  ...launchOptions(100, 10),
  correlation: choice(["product", "displacement"])
    .default("product")
    .describe(
      "Estimate position-correlation directly, or from the squared displacement, which is less noisy at short times",
    ),
  integrator: onlyWith(
    "a time",
    (_, { spec }) => spec.time,
    choice(["adaptive", "adams-bashforth-moulton"])
      .default("adaptive")
      .describe(
        "Dormand-Prince steps that start at time.step, or the papers' fixed steps, which can cross a node of Theta",
      ),
  ),
  tolerance: onlyWith(
    "a time and integrator: adaptive",
    ({ integrator }, { spec }) => spec.time && integrator === "adaptive",
    quantity("pure number", "positive").default(1e-5).describe("The error of an adaptive step, in thermal units"),
  ),
  "force-call-limit": onlyWith(
    "a time and integrator: adaptive",
    ({ integrator }, { spec }) => spec.time && integrator === "adaptive",
    integer(12).default(400_000).describe("An adaptive trajectory that needs more counts as failed"),
  ),
  "reduced-energy-tolerance": quantity("pure number", "positive")
    .default(1)
    .describe("A trajectory whose beta H / beads drifts further counts as failed"),
};

const SURFACE = "start on a dividing surface, and split the results by side";
const FIXED = "follow one trajectory from these beads, with the baths at rest at 0";

export const mappedOptions = section("an option of mv-rpmd", {
  ...shared,
  surface: section("a key of a dividing surface", {
    ...surface,
    populations: list(quantity("pure number", "not negative")).describe("The semiclassical populations of every bead"),
  })
    .optional()
    .describe(`{ coordinate, at, populations, ensemble }: ${SURFACE}`),
  "fixed-start": section("a key of a fixed start", {
    ...beads,
    "mapping-variables": list(
      list(list(quantity("pure number")).length(2, { error: "must be a pair [x, p]." })),
    ).describe("For each bead, [x, p] for each state"),
  })
    .optional()
    .describe(`{ position, momentum, mapping-variables }: ${FIXED}`),
});

export const meanFieldOptions = section("an option of mean-field-rpmd", {
  ...shared,
  surface: section("a key of a dividing surface", surface)
    .optional()
    .describe(`{ coordinate, at, ensemble }: ${SURFACE}`),
  "fixed-start": section("a key of a fixed start", beads).optional().describe(`{ position, momentum }: ${FIXED}`),
});

type MeanField = z.output<typeof meanFieldOptions>;

/** What the two have in common. */
export type RingOptions = Omit<MeanField, "surface" | "fixed-start"> & {
  readonly surface?: (NonNullable<MeanField["surface"]> & { readonly populations?: readonly number[] }) | undefined;
  readonly "fixed-start"?:
    | (NonNullable<MeanField["fixed-start"]> & { readonly "mapping-variables"?: readonly number[][][] })
    | undefined;
};

export type RingJob = Job<RingOptions>;
