/** What a method takes. Its refusals, their advice and the manual's table all come from this one declaration. */

import { JobError, plural } from "../job/errors.js";
import type { SpecialStart } from "../models/initial.js";
import type { Model } from "../models/model.js";
import { MOST_WRITTEN_OUT } from "../models/model.js";

/** The allowed numbers, or their bounds. */
export type Count = readonly number[] | { readonly least?: number; readonly most?: number };

export interface Takes {
  /** What it computes. Only methods for the same problem are suggested in its place. */
  readonly problem: "dynamics" | "equilibrium" | "rate";
  /** Up to 32 states and any number of coordinates, unless given. Coordinates are the named ones. */
  readonly states?: Count;
  readonly coordinates?: Count;
  /** All, unless given. */
  readonly baths?: boolean | "on coordinates";
  /** Each of these is refused unless it is true. */
  readonly complex?: boolean;
  readonly driven?: boolean;
  readonly solvent?: boolean;
  readonly observables?: boolean;
  /** It takes each spectral density whole, and never its modes. */
  readonly continuum?: boolean;
  /** Its errors are numerical alone, and can be made as small as one likes. A report draws it in black, and ranks others against it. */
  readonly exact?: true;
  /** It has a use for the temperature even where the model has no bath. */
  readonly thermal?: true;
  /** The starts that it honours besides a Gaussian packet in a pure state. */
  readonly starts?: readonly SpecialStart[];
  /** False if it has no use even for initial.position, where others begin a search or a chain. */
  readonly position?: false;
  /** What it makes of an initial adiabatic state that meets another: it `numbers` them by a rule that holds everywhere, or `follows` the state across the packet. */
  readonly degenerate?: "numbers" | "follows";
  /** The highest derivative of the potential that it needs; by default 1, the forces. */
  readonly derivatives?: 0 | 1 | 2;
  /** A sentence for a model whose states, coordinates or baths are refused. */
  readonly remedy?: string;
}

/** A method that propagates an initial state. */
export const DYNAMICS: Takes = { problem: "dynamics", observables: true };

/**
 * A job that is sound, and that its method cannot treat. A method throws one for what `Takes` cannot say. The `reason`
 * follows "is fssh, which", and names no other method: those that would take the job are added to it.
 */
export class Refusal extends JobError {
  constructor(readonly reason: string) {
    super(["method", "name"], reason);
  }
}

function allows(count: Count, found: number): boolean {
  return "length" in count ? count.includes(found) : found >= (count.least ?? 0) && found <= (count.most ?? found);
}

/** Such as "2 or 4", or "1 or more". */
export function describeCount(count: Count): string {
  if ("length" in count) return count.join(" or ");
  return count.most === undefined ? `${count.least} or more` : `${count.least ?? 0} to ${count.most}`;
}

export const withLimit = (states: Count = {}): Count =>
  "length" in states ? states : { least: 1, most: MOST_WRITTEN_OUT, ...states };

function misfitOfSize({ states, coordinates, baths = true }: Takes, model: Model): string | undefined {
  const counts = [
    { count: withLimit(states), found: model.states, noun: "state" },
    { count: coordinates, found: model.coordinates.length, noun: "named coordinate" },
  ];
  if (!baths && model.baths.length > 0) return "cannot treat a bath, and this model has one.";
  for (const { count, found, noun } of counts) {
    if (!count || allows(count, found)) continue;
    const allowed = describeCount(count);
    return `takes ${allowed === "0" ? "no" : allowed} ${noun}${allowed === "1" ? "" : "s"}, and this model has ${plural(found, noun)}.`;
  }
  const isOnStates = model.baths.some(({ target }) => "operator" in target);
  return baths === "on coordinates" && isOnStates
    ? "needs every bath on a coordinate, and this model has a bath on the states."
    : undefined;
}

/** Throws a Refusal for a job beyond the declaration. */
export function checkTaken(takes: Takes, model: Model, hasObservables: boolean): void {
  const { potential } = model;
  const { derivatives = 1 } = takes;
  const lacks: [boolean, string][] = [
    [potential.isComplex && !takes.complex, "cannot treat a complex potential."],
    [potential.isDriven && !takes.driven, "cannot treat a time-dependent potential."],
    [model.solvent !== undefined && !takes.solvent, "cannot treat explicit water."],
    [
      derivatives > potential.derivatives,
      `needs ${derivatives > 1 ? "Hessians" : "forces"}, and this potential gives none.`,
    ],
    [hasObservables && !takes.observables, "cannot measure the job's observables."],
  ];
  const misfit = misfitOfSize(takes, model);
  const reason = lacks.find(([isLacking]) => isLacking)?.[1] ?? (misfit && `${misfit} ${takes.remedy ?? ""}`.trim());
  if (reason) throw new Refusal(reason);
}
