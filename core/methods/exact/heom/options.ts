import type * as z from "zod";
import type { Job } from "../../../dynamics/method.js";
import { spectrumDeclaration } from "../../../dynamics/spectrum.js";
import { choice, integer, quantity, refinable, section } from "../../../job/fields.js";
import { MAX_TERMS } from "./poles.js";

export const MAX_DEPTH = 200;
/** WebAssembly can address 4 GB. */
export const MAX_GIGABYTES = 4;

export const options = section("an option of heom", {
  tolerance: refinable("halve", quantity("pure number", "positive"))
    .refine((tolerance) => tolerance >= 1e-10, { error: "is below the rounding error. Give 1e-10 or more." })
    .default(1e-3)
    .describe("The most that more depth, more terms or a shorter step may change an element of the density matrix"),
  depth: refinable("double", integer(1, MAX_DEPTH))
    .optional()
    .describe("The deepest level of the hierarchy; by default it is found"),
  terms: refinable("double", integer(0, MAX_TERMS))
    .optional()
    .describe(
      "For a Debye or Brownian bath the thermal terms, and for any other the fitted exponentials; by default they are found",
    ),
  expansion: choice(["pade", "matsubara"]).default("pade").describe("The thermal terms of Debye and Brownian baths"),
  memory: quantity("pure number", "positive")
    .refine((gigabytes) => gigabytes <= MAX_GIGABYTES, { error: `must be at most ${MAX_GIGABYTES} (GB).` })
    .default(1)
    .describe("The size of the largest hierarchy to try, in GB"),
  spectrum: spectrumDeclaration
    .optional()
    .describe("Gives the absorption from initial.state through model.dipole, in place of populations"),
});

export type HeomJob = Job<z.output<typeof options>>;
