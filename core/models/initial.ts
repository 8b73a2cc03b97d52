/** Checks the `initial` of a job against its model and fills in the defaults. */
import { JobError, plural } from "../job/errors.js";
import type { InitialSpec } from "../job/schema.js";
import type { Model } from "./model.js";

export interface InitialConditions {
  /** An adiabatic state, or normalised diabatic amplitudes as [re, im]. */
  readonly state: { readonly adiabatic: number } | { readonly amplitudes: readonly (readonly number[])[] };
  readonly position: readonly number[];
  readonly momentum: readonly number[];
  /** Standard deviations of position; undefined for one fixed point. */
  readonly width: readonly number[] | undefined;
  readonly bath: NonNullable<InitialSpec["bath"]> & { readonly beta: number };
}

function checkLengths(initial: InitialSpec, { coordinates }: Model): void {
  for (const key of ["position", "momentum", "width"] as const) {
    const count = initial[key]?.length ?? coordinates.length;
    if (count === coordinates.length) continue;
    const names = coordinates.map(({ name }) => name).join(", ");
    const remedy = coordinates.length > 0 ? `Give one for each of: ${names}.` : "Remove it.";
    const counts = `has ${plural(count, "value")}, but the model has ${plural(coordinates.length, "named coordinate")}`;
    throw new JobError(["initial", key], `${counts}. ${remedy}`);
  }
}

function checkState({ state }: InitialSpec, { states }: Model): void {
  for (const key of ["adiabatic", "diabatic"] as const) {
    if ((state?.[key] ?? 0) < states) continue;
    const problem = `is ${state?.[key]}, but the model has ${plural(states, "state")}. Count them from 0 to ${states - 1}.`;
    throw new JobError(["initial", "state", key], problem);
  }
  if (!state?.amplitudes) return;
  const path = ["initial", "state", "amplitudes"];
  if (state.amplitudes.length !== states) {
    throw new JobError(
      path,
      `has ${plural(state.amplitudes.length, "pair")}. Give one [re, im] for each of the ${states} states.`,
    );
  }
  const size = norm(state.amplitudes);
  if (!(size > 0 && Number.isFinite(size)))
    throw new JobError(path, "cannot be normalised. Give amplitudes of order 1.");
}

function norm(amplitudes: readonly (readonly number[])[]): number {
  return Math.sqrt(amplitudes.flat().reduce((total, part) => total + part * part, 0));
}

export function resolveInitial(initial: InitialSpec, model: Model): InitialSpec {
  checkLengths(initial, model);
  checkState(initial, model);
  const { state, position, momentum, width, bath } = initial;
  return {
    state: state ?? (model.states === 1 ? { adiabatic: 0 } : undefined),
    position,
    momentum: momentum ?? (model.coordinates.length > 0 ? model.coordinates.map(() => 0) : undefined),
    width,
    bath: bath ?? (model.baths.length > 0 ? { sampling: "wigner", centre: "origin" } : undefined),
  };
}

/** For methods that start from `initial`: refuses a job that leaves part of it open. */
export function initialConditions(
  written: InitialSpec | undefined,
  model: Model,
  beta: number | undefined,
): InitialConditions {
  const { state, position, momentum = [], width, bath } = resolveInitial(written ?? {}, model);
  if (!state)
    throw new JobError(["initial", "state"], "is missing. Give one such as { adiabatic: 0 } or { diabatic: 0 }.");
  if (!position && model.coordinates.length > 0) {
    throw new JobError(["initial", "position"], "is missing. Give a list with a value for each coordinate.");
  }
  if (beta === undefined && model.baths.length > 0) {
    throw new JobError(
      ["temperature"],
      "is missing, and the bath needs it. Add temperature (0 K is the ground state) or beta.",
    );
  }
  const { adiabatic, diabatic } = state;
  if (
    bath?.centre === "relaxed" &&
    adiabatic !== undefined &&
    model.states > 1 &&
    model.baths.some(({ target }) => "operator" in target)
  ) {
    const problem =
      "cannot be relaxed to an adiabatic state, which depends on the bath. Start on a diabatic state, or use origin.";
    throw new JobError(["initial", "bath", "centre"], problem);
  }
  const amplitudes = state.amplitudes ?? Array.from({ length: model.states }, (_, n) => [n === diabatic ? 1 : 0, 0]);
  return {
    state:
      adiabatic === undefined
        ? { amplitudes: amplitudes.map((pair) => pair.map((part) => part / norm(amplitudes))) }
        : { adiabatic },
    position: position ?? [],
    momentum,
    width,
    bath: { sampling: "wigner", centre: "origin", ...bath, beta: beta ?? Number.POSITIVE_INFINITY },
  };
}
