import type * as z from "zod";
import type { Job } from "../../../dynamics/method.js";
import { choice, integer, list, onlyIf, quantity, section } from "../../../job/fields.js";
import { probeDeclaration } from "../probe.js";
import { densityOptions } from "../start.js";

export const options = section("an option of qcle-series", {
  order: integer(0, 100).default(3).describe("The largest number of transitions"),
  operator: choice(["difference", "jump", "second-order-jump"])
    .default("difference")
    .describe(
      "How a transition takes its derivative by the momentum: difference by three branches, jump by one shifted branch, second-order-jump by three",
    ),
  "difference-step": onlyIf(
    "operator",
    "difference",
    quantity("momentum", "positive")
      .default(0.02)
      .describe(
        "The step of the finite difference, along the coupling vector. It should be small against the spread of the momenta",
      ),
  ),
  times: choice(["low-discrepancy", "random", "nested"])
    .default("low-discrepancy")
    .describe(
      "How the times of the transitions are chosen; nested draws each evenly below the one before, as Nielsen et al. do",
    ),
  "time-points": integer(1, 1_000_000).default(4).describe("Sets of transition times in each sample"),
  sequences: choice(["all", "uniform", "weighted"])
    .default("all")
    .describe(
      "Sum over the sequences of states, or draw one: evenly, or by the strength of the coupling (Eq. 23 of Nielsen et al.)",
    ),
  "sample-shares": list(quantity("pure number", "positive"))
    .optional()
    .describe("For each order from 0, its number of samples as a multiple of samples; by default all 1"),
  probe: probeDeclaration.optional().describe("Find this element of the density, in place of means"),
  ...densityOptions,
});

export type SeriesOptions = z.output<typeof options>;
export type SeriesJob = Job<SeriesOptions>;
