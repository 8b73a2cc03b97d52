/** The options of instanton, and the potential that they select. */

import type * as z from "zod";
import { MAX_VARIABLES } from "../../../dynamics/expansions.js";
import type { Job } from "../../../dynamics/method.js";
import { intervalDeclaration } from "../../../dynamics/ranges.js";
import { Refusal } from "../../../dynamics/takes.js";
import { math } from "../../../formulas/math.js";
import { JobError, plural } from "../../../job/errors.js";
import { choice, integer, onlyIf, refinable, section, text } from "../../../job/fields.js";
import { dot, sum } from "../../../kernel/algebra.js";
import type { Real } from "../../../kernel/values.js";
import { placeOfCoordinate } from "../../../models/coordinates.js";
import { type Coordinate, modeCount } from "../../../models/model.js";
import { potentialAt } from "../../../models/potential/potential.js";
import { barrierGuess, SIDES, searchStart } from "../reference/barrier.js";

/** Beads times the cube of the variables. One step of a search of this size takes several seconds. */
const MAX_WORK = 2e7;

export const options = section("an option of instanton", {
  beads: onlyIf(
    "solver",
    "beads",
    refinable(
      "double",
      integer(8, 65_536).refine((beads) => beads % 2 === 0, {
        error: "must be even, since the ring folds back on itself.",
      }),
    )
      .default(256)
      .describe("Of the ring polymer; an even number"),
  ),
  solver: choice(["beads", "low-temperature-limit"])
    .default("beads")
    .describe(
      "beads: find the ring polymer's saddle. low-temperature-limit: its limit of many beads and large beta, by quadrature",
    ),
  reactant: choice(SIDES)
    .default("below")
    .describe("The side of the barrier, along the first coordinate that moves there"),
  barrier: barrierGuess.describe("A position of the quantum coordinates near the barrier. By default the origin"),
  solvent: intervalDeclaration("solvent", "length", ["The lower end of the integral", "The upper end"], {
    coordinate: text().describe("Its name"),
    points: refinable("double", integer(4, 1000)).default(64).describe("Of the quadrature"),
  })
    .optional()
    .describe("{ coordinate, from, to, points }: a classical coordinate, over which the rate is integrated"),
});

export type InstantonJob = Job<z.output<typeof options>>;

/** The variables are mass-weighted: the quantum coordinates, and then the modes of the baths on them. */
export interface InstantonSystem {
  readonly quantum: readonly Coordinate[];
  readonly variables: number;
  readonly start: readonly number[];
  /** Of the variables, and then the solvent coordinate. */
  energy(inputs: readonly Real[]): Real;
}

/** A bath on the solvent alone cancels from the rate. */
export function systemOf({ model, options: { solvent, solver, beads, barrier } }: InstantonJob): InstantonSystem {
  const names = model.coordinates.map(({ name }) => name);
  const classical = solvent ? placeOfCoordinate(names, solvent.coordinate, ["method", "solvent", "coordinate"]) : -1;
  const quantum = model.coordinates.filter((_, k) => k !== classical);
  const baths = model.baths.filter(({ target }) => "coordinate" in target && target.coordinate !== classical);
  const variables = quantum.length + modeCount({ ...model, baths });
  const found = `this job has ${plural(variables, "quantum coordinate")}, counting the modes of baths.`;
  if (quantum.length === 0 || variables > MAX_VARIABLES)
    throw new Refusal(`takes from 1 to ${MAX_VARIABLES} variables, and ${found}`);
  if (solver === "low-temperature-limit" && variables > 1) {
    throw new JobError(["method", "solver"], `is ${solver}, which takes one coordinate, and ${found} Use beads.`);
  }
  const mostBeads = 2 * Math.floor(MAX_WORK / (2 * variables * variables * variables));
  if (beads > mostBeads) throw new JobError(["method", "beads"], `may be at most ${mostBeads}, since ${found}`);
  const start = searchStart(barrier, quantum, quantum.length);
  const relaxed = baths.flatMap(({ target, frequencies, couplings }) => {
    const coordinate = model.coordinates["coordinate" in target ? target.coordinate : 0];
    const position = barrier?.[quantum.indexOf(coordinate)] ?? 0;
    return couplings.map((c, j) => (c * position) / (frequencies[j] * frequencies[j]));
  });
  return {
    quantum,
    variables,
    start: [...start, ...relaxed],
    energy(inputs) {
      const named = model.coordinates.map((coordinate, k) =>
        k === classical ? inputs[variables] : inputs[quantum.indexOf(coordinate)].div(Math.sqrt(coordinate.mass)),
      );
      const modes = inputs.slice(quantum.length, variables);
      const free = math("(w * modes)^2 / 2", { modes, w: baths.flatMap(({ frequencies }) => frequencies) });
      const collective = baths.map(({ couplings }) => dot(modes.splice(0, couplings.length), couplings));
      const { common, matrix } = potentialAt({ ...model, baths }, [...named, ...collective]);
      return sum([matrix[0][0], common, ...free]);
    },
  };
}
