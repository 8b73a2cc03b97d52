/** What a Markov chain samples, and the moves of its nuclei. */

import type { Job } from "../../../dynamics/method.js";
import { freedomsOf } from "../../../dynamics/rings/path.js";
import { diabatsOf, type Well, wellsOf } from "../../../dynamics/wells.js";
import { type Model, modeCount } from "../../../models/model.js";
import type { ElectronicFactor } from "../electrons.js";
import { type ChainOptions, discretise, type PathIntegral, type SliceForm } from "../problem.js";
import type { Slices } from "../slices.js";

export interface PathEnsemble<Factor extends ElectronicFactor = ElectronicFactor> extends PathIntegral {
  readonly burnIn: number;
  /** Where the named coordinates start. */
  readonly origin: readonly number[];
  /** That of each state, if a barrier between some of them calls for transfers. Otherwise there are none. */
  readonly wells: readonly Well[];
  /** Whether `electrons` have mapping variables, and whether those have momenta. */
  readonly mapping: "none" | "positions" | "phase-space";
  /** Called while a kernel is traced. */
  electrons(slices: Slices): Factor;
  /** No spring or slice joins the last bead to the first, and each end has half a slice instead. */
  readonly isOpen?: boolean;
  /**
   * The centroid of this coordinate stays at its origin, and a bath on a coordinate is in equilibrium with that
   * coordinate's centroid. The electronic factor enters the density only if `isWeighted`.
   */
  readonly surface?: { readonly coordinate: number; readonly isWeighted: boolean } | undefined;
}

/** In units of kT. The barrier between two wells is about a quarter of their reorganisation energy. */
const TRAPPING_REORGANISATION = 12;

function distantWells(model: Model, origin: readonly number[], beta: number): Well[] {
  if (model.states === 1) return [];
  const wells = wellsOf(model, diabatsOf(model), origin, beta);
  const traps = wells.some((from) => wells.some((to) => beta * from.reorganisationTo(to) > TRAPPING_REORGANISATION));
  return traps ? wells : [];
}

/** All of a thermal ensemble but its electrons. */
export function nuclearEnsemble(job: Job<ChainOptions>, slice: SliceForm): Omit<PathEnsemble, "mapping" | "electrons"> {
  const origin = job.spec.initial?.position ?? job.model.coordinates.map(() => 0);
  const problem = discretise(job, slice);
  const wells = distantWells(job.model, origin, problem.tau * problem.beads);
  return { ...problem, burnIn: job.options["burn-in"], origin, wells };
}

/** Moves of one kind, one for each coordinate or bath from `from` up to `to`. */
export interface MoveGroup {
  readonly kind: "shift" | "shape" | "bath";
  readonly from: number;
  readonly to: number;
}

export function moveGroups({ model, beads, surface }: PathEnsemble): MoveGroup[] {
  const named = model.coordinates.length;
  const pinned = surface?.coordinate ?? named;
  const groups: MoveGroup[] = [
    { kind: "shift", from: 0, to: pinned },
    { kind: "shift", from: pinned + 1, to: named },
    { kind: "shape", from: 0, to: beads > 1 ? named : 0 },
    ...model.baths.map((_, b) => ({ kind: "bath" as const, from: b, to: b + 1 })),
  ];
  return groups.filter(({ from, to }) => from < to);
}

/** The moves of the nuclei in the order of a sweep, and then that of the mapping variables. */
export function moveAxis(ensemble: PathEnsemble): { readonly name: string; readonly values: readonly string[] } {
  const nuclear = moveGroups(ensemble).flatMap(({ kind, from, to }) =>
    kind === "bath"
      ? [`bath ${from}`]
      : ensemble.model.coordinates.slice(from, to).map(({ name }) => `${kind} ${name}`),
  );
  return { name: "move", values: [...nuclear, ...(ensemble.mapping === "none" ? [] : ["mapping"])] };
}

/** A transfer serves only if the chain is in the well that it starts from, so more wells need more of them. */
export const transfersPerSweep = ({ wells }: PathEnsemble): number => Math.max(0, wells.length - 1);

/** The coordinates and baths whose centroids show whether the chains mix, with their places in a position. */
export function watchedBy({ model, surface }: PathEnsemble): { name: string; place: number }[] {
  const names = [...model.coordinates.map(({ name }) => name), ...model.baths.map((_, b) => `bath ${b}`)];
  return names.map((name, place) => ({ name, place })).filter(({ place }) => place !== surface?.coordinate);
}

/** Roughly, for one pass over the beads that makes their slices and multiplies them. */
export function operationsPerWeight({ model, beads, mapping }: PathEnsemble): number {
  const { states, coordinates } = model;
  const product = { none: 2 * states, positions: 3, "phase-space": 4 * states + 20 }[mapping] * states * states;
  return beads * (40 * states + 20 * coordinates.length + 4 * modeCount(model) + product);
}

export function operationsPerSweep(ensemble: PathEnsemble): number {
  const { model, beads } = ensemble;
  const draws = 70 * beads * (freedomsOf(model) + 2 * model.states);
  return (moveAxis(ensemble).values.length + transfersPerSweep(ensemble) + 3) * operationsPerWeight(ensemble) + draws;
}
