/** Where trajectories start: in equilibrium, on a dividing surface, or at beads that the job gives. */

import { forEachNormal } from "../../../dynamics/rings/ring.js";
import { math } from "../../../formulas/math.js";
import { brief, JobError, type Path as Keys, plural } from "../../../job/errors.js";
import { Complex } from "../../../kernel/complex.js";
import { forEach } from "../../../kernel/control.js";
import { type LaneArray, Table } from "../../../kernel/memory.js";
import type { RandomStream } from "../../../kernel/random.js";
import type { Index, Real } from "../../../kernel/values.js";
import { coordinateNamed } from "../../../models/coordinates.js";
import { total } from "../../../numerics/arrays.js";
import type { PathChain } from "../sampling/chain.js";
import { nuclearEnsemble, type PathEnsemble } from "../sampling/ensemble.js";
import { constrainedProposal, Theta, thermalProposal } from "../theta.js";
import type { Flow, RingPoint } from "./flow.js";
import type { RingJob, RingOptions } from "./options.js";

type FixedStart = NonNullable<RingOptions["fixed-start"]>;

function checkCount(values: readonly unknown[], count: number, each: string, keys: Keys): void {
  if (values.length === count) return;
  throw new JobError(
    ["method", ...keys],
    `has ${plural(values.length, "value")} for ${plural(count, each)}. Give one for each.`,
  );
}

export function ensembleOf(job: RingJob, isMapped: boolean): PathEnsemble<Theta> {
  const { model, options } = job;
  const nuclear = nuclearEnsemble(job, options["slice-matrix"]);
  const populations = options.surface?.populations;
  const proposal = populations ? constrainedProposal(populations) : thermalProposal(model.states);
  const thermal: PathEnsemble<Theta> = {
    ...nuclear,
    mapping: isMapped ? "phase-space" : "none",
    electrons: (slices) => new Theta(nuclear, slices, isMapped ? proposal : undefined),
  };
  if (!options.surface) return thermal;
  if (populations) checkCount(populations, model.states, "state", ["surface", "populations"]);
  if (populations && Math.abs(total(populations) - 1) > 1e-6) {
    const problem = `add up to ${brief(total(populations), 7)}. Make them add up to 1.`;
    throw new JobError(["method", "surface", "populations"], problem);
  }
  const coordinate = coordinateNamed(model, options.surface.coordinate, ["method", "surface"]);
  const surface = { coordinate, isWeighted: options.surface.ensemble === "weighted" };
  return { ...thermal, surface, wells: [], origin: nuclear.origin.with(coordinate, options.surface.at) };
}

export function checkFixedStart({ model, options }: RingJob, start: FixedStart): void {
  for (const key of ["position", "momentum", "mapping-variables"] as const) {
    const [count, each] =
      key === "mapping-variables" ? [model.states, "state"] : [model.coordinates.length, "coordinate"];
    if (start[key]) checkCount(start[key], options.beads, "bead", ["fixed-start", key]);
    for (const [bead, values] of start[key]?.entries() ?? [])
      checkCount(values, count, each, ["fixed-start", key, bead]);
  }
}

export function startFixed(start: FixedStart, flow: Flow, state: LaneArray): void {
  const { positions, momenta, variables } = flow.phaseIn(state);
  const beads = start.position.length;
  forEach(state.length, (k) => state.set(k, 0));
  for (const [k, length] of positions.lengths.entries()) {
    const position = new Table(start.position.map((bead) => bead[k] / length));
    const momentum = new Table(start.momentum.map((bead) => bead[k] * length));
    forEach(beads, (bead) => {
      positions.ring(k).set(bead, position.get(bead));
      momenta.ring(k).set(bead, momentum.get(bead));
    });
  }
  const given = start["mapping-variables"];
  if (!given || !variables) return;
  const parts = new Table(given.flat(2));
  const part = (bead: Index, k: number): Real => parts.get(bead.mul(2 * given[0].length).add(k));
  forEach(beads, (bead) =>
    variables.set(
      bead,
      given[0].map((_, n) => new Complex(part(bead, 2 * n), part(bead, 2 * n + 1))),
    ),
  );
}

/** Takes the chain's path, with its modes at their true positions, and draws the momenta. */
export function startFromChain(
  { model, beads, tau }: PathEnsemble,
  { path, electrons }: PathChain<Theta>,
  { positions, momenta, variables }: RingPoint,
  random: RandomStream,
): void {
  forEach(path.array.length, (cell) => positions.array.set(cell, path.array.get(cell)));
  for (const [bath, { target }] of model.baths.entries()) {
    if (!("coordinate" in target)) continue;
    const centroid = path.centroids()[target.coordinate];
    positions.forEachMode(bath, ({ number, stiffness, coupling }) =>
      positions
        .ring(number)
        .shift(math("centroid * tau * coupling / stiffness", { centroid, tau, coupling, stiffness })),
    );
  }
  momenta.forEachRing((number) =>
    forEachNormal(beads, random, (bead, normal) => momenta.ring(number).set(bead, normal)),
  );
  const sampled = electrons.mapping?.variables;
  if (sampled) forEach(beads, (bead) => variables?.set(bead, sampled.at(bead)));
}
