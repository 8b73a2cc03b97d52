/** Checks the `initial` of a job against its model and fills in the defaults. */
import { isDeepStrictEqual } from "node:util";
import { JobError, listed, type Notice, type Path, plural } from "../job/errors.js";
import type { InitialSpec, StateSpec, WrittenInitial } from "../job/schema.js";
import { total } from "../numerics/arrays.js";
import type { Model } from "./model.js";
import { modesAlongCoordinates, modesInFile, modesOfSurface, type NormalMode } from "./starts/normal-modes.js";
import { checkSameAtoms, type PhasePoint, pointsOf, positionAt, type Spread, spreadOf } from "./starts/nuclei.js";

/** An adiabatic state, or normalised diabatic amplitudes as [re, im]. */
export type PureState = { readonly adiabatic: number } | { readonly amplitudes: readonly (readonly number[])[] };

export interface InitialConditions {
  /** Of a mixture, the first. A method is given its states one at a time. */
  readonly state: PureState;
  /** With `points`, their mean. */
  readonly position: readonly number[];
  readonly momentum: readonly number[];
  /** Standard deviations of position. With none of this, `modes` and `points`, the start is one fixed point. */
  readonly width: readonly number[] | undefined;
  /** They add to `position` and `momentum`. */
  readonly modes?: readonly Spread[];
  /** Each is as likely as any other. */
  readonly points?: readonly PhasePoint[];
  readonly bath: NonNullable<InitialSpec["bath"]> & { readonly beta: number };
  readonly notices?: readonly Notice[];
}

/** The parts of InitialConditions that only some methods honour. */
export const SPECIAL_STARTS = ["modes", "points"] as const;
export type SpecialStart = (typeof SPECIAL_STARTS)[number];

function forEachCoordinate(
  initial: WrittenInitial,
  key: "position" | "momentum" | "width",
  { coordinates }: Model,
): number[] | undefined {
  const given = initial[key];
  if (typeof given === "number" && coordinates.length > 0) return coordinates.map(() => given);
  const values = typeof given === "number" ? [given] : given;
  if (!values || values.length === coordinates.length) return values;
  const names = listed(coordinates.map(({ name }) => name));
  const remedy =
    coordinates.length > 0
      ? `Give one for each of: ${names}.${coordinates.length > 1 ? " One value without brackets stands for all." : ""}`
      : "Remove it.";
  const counts = `has ${plural(values.length, "value")}, but the model has ${plural(coordinates.length, "named coordinate")}`;
  throw new JobError(["initial", key], `${counts}. ${remedy}`);
}

function checkState(state: StateSpec | undefined, { states }: Model, path: Path): void {
  for (const key of ["adiabatic", "diabatic"] as const) {
    if ((state?.[key] ?? 0) < states) continue;
    const problem = `is ${state?.[key]}, but the model has ${plural(states, "state")}. Count them from 0 to ${states - 1}.`;
    throw new JobError([...path, key], problem);
  }
  if (!state?.amplitudes) return;
  if (state.amplitudes.length !== states) {
    throw new JobError(
      [...path, "amplitudes"],
      `has ${plural(state.amplitudes.length, "pair")}. Give one [re, im] for each of the ${states} states.`,
    );
  }
  const size = norm(state.amplitudes);
  if (!(size > 0 && Number.isFinite(size)))
    throw new JobError([...path, "amplitudes"], "cannot be normalised. Give amplitudes of order 1.");
}

function norm(amplitudes: readonly (readonly number[])[]): number {
  return Math.sqrt(amplitudes.flat().reduce((total, part) => total + part * part, 0));
}

function checkAlternatives(initial: WrittenInitial, model: Model): void {
  const rivals = [
    ["distribution", "width"],
    ["modes", "surface"],
    ...(["position", "geometry", "width", "distribution"] as const).map((key) => ["points", key] as const),
  ] as const;
  for (const [first, second] of rivals) {
    if (initial[first] !== undefined && initial[second] !== undefined)
      throw new JobError(
        ["initial", second],
        `and initial.${first} both say where the coordinates start. Keep one of them.`,
      );
  }
  for (const key of ["modes", "surface"] as const) {
    if (initial[key] && !initial.distribution)
      throw new JobError(["initial", key], "needs initial.distribution. Add distribution: wigner, or classical.");
  }
  for (const key of ["distribution", "points"] as const) {
    if (initial[key] && model.coordinates.length === 0)
      throw new JobError(
        ["initial", key],
        "is for named coordinates, and this model has none. The baths follow initial.bath.",
      );
  }
  if (initial.modes && model.vibronic)
    throw new JobError(
      ["initial", "modes"],
      "is for atoms, and the coordinates of this model are its normal modes. Remove it.",
    );
  if (initial.modes) checkSameAtoms(initial.modes, model, ["initial", "modes"]);
}

/** `isDynamics` is false for a method that finds its own states, and needs only a place to begin its search. */
export function resolveInitial(initial: WrittenInitial, model: Model, isDynamics = true): InitialSpec {
  const [typed, momentum, width] = (["position", "momentum", "width"] as const).map((key) =>
    forEachCoordinate(initial, key, model),
  );
  const { state, bath, geometry, modes, surface, points } = initial;
  checkState(state, model, ["initial", "state"]);
  checkState(surface, model, ["initial", "surface"]);
  for (const [k, part] of state?.mixture?.entries() ?? []) checkState(part, model, ["initial", "state", "mixture", k]);
  checkAlternatives(initial, model);
  const placed = geometry && positionAt(geometry, model);
  if (
    placed &&
    typed &&
    !isDeepStrictEqual(
      placed.map((x) => x + 0),
      typed,
    )
  )
    throw new JobError(
      ["initial", "position"],
      "and initial.geometry both say where the coordinates start. Keep one of them.",
    );
  const zeros = model.coordinates.length > 0 ? model.coordinates.map(() => 0) : undefined;
  const hasWells = isDynamics && model.vibronic?.frequencies !== undefined;
  const reference = (modes ?? model.atoms)?.positions ?? (hasWells ? zeros : undefined);
  const isVibrating = hasWells && !typed && !placed && !width && !points;
  return {
    state: state ?? (model.states === 1 ? { adiabatic: 0 } : undefined),
    position: typed ?? placed ?? (points ? undefined : reference),
    momentum: momentum ?? zeros,
    width,
    bath: bath ?? (model.baths.length > 0 ? { sampling: "wigner", centre: "origin" } : undefined),
    distribution: initial.distribution ?? (isVibrating ? "wigner" : undefined),
    geometry,
    modes,
    surface,
    points,
  };
}

function pureStateOf({ adiabatic, diabatic, amplitudes: given }: StateSpec, { states }: Model): PureState {
  if (adiabatic !== undefined) return { adiabatic };
  const amplitudes = given ?? Array.from({ length: states }, (_, n) => [n === diabatic ? 1 : 0, 0]);
  const size = norm(amplitudes);
  return { amplitudes: amplitudes.map((pair) => pair.map((part) => part / size)) };
}

type Modes = { readonly modes: readonly NormalMode[]; readonly notices?: readonly Notice[] };

/** A method may ask for its start many times, and a Hessian is dear. */
const knownModes = new WeakMap<Model, { key: string; found: Modes }>();

function normalModesOf({ state, surface, modes, position = [] }: InitialSpec, model: Model): Modes {
  const frequencies = model.vibronic?.frequencies;
  if (frequencies && !surface) return { modes: modesAlongCoordinates(frequencies) };
  const own = surface ?? state;
  if (!modes && !surface && state?.mixture)
    throw new JobError(
      ["initial", "surface"],
      "is missing, and a mixture has no one surface. Name the state whose normal modes are meant.",
    );
  const key = JSON.stringify([own, position, modes]);
  const known = knownModes.get(model);
  if (known?.key === key) return known.found;
  const found = modes
    ? { modes: modesInFile(modes, model) }
    : modesOfSurface(model, pureStateOf(own ?? {}, model), position);
  knownModes.set(model, { key, found });
  return found;
}

/** The ground state of modes that lie along the coordinates is a packet with a width, which every method takes. */
function distributionOf(
  initial: InitialSpec,
  model: Model,
  beta: number | undefined,
): Pick<InitialConditions, "width" | "modes" | "notices"> {
  const { distribution, width } = initial;
  if (!distribution) return { width };
  if (distribution === "classical" && beta === undefined)
    throw new JobError(
      ["temperature"],
      "is missing, and a classical initial.distribution needs it. Add temperature or beta.",
    );
  const { modes, notices } = normalModesOf(initial, model);
  const spreads = modes.map((mode) => spreadOf(mode, model, distribution, beta ?? Number.POSITIVE_INFINITY));
  const isGroundState = distribution === "wigner" && !Number.isFinite(beta);
  if (
    !isGroundState ||
    modes.length < model.coordinates.length ||
    modes.some(({ coordinates }) => coordinates.length > 1)
  )
    return { width: undefined, modes: spreads, notices };
  return {
    width: spreads.toSorted((a, b) => a.coordinates[0] - b.coordinates[0]).map(({ position }) => Math.abs(position[0])),
  };
}

/** For methods that start from `initial`: refuses a job that leaves part of it open. */
export function initialConditions(
  written: InitialSpec | undefined,
  model: Model,
  beta: number | undefined,
): InitialConditions {
  const initial = resolveInitial(written ?? {}, model);
  const { state, position, momentum = [], bath } = initial;
  if (!state)
    throw new JobError(["initial", "state"], "is missing. Give one such as { adiabatic: 0 } or { diabatic: 0 }.");
  if (!position && !initial.points && model.coordinates.length > 0) {
    throw new JobError(["initial", "position"], "is missing. Give a list with a value for each coordinate.");
  }
  if (beta === undefined && model.baths.length > 0) {
    throw new JobError(
      ["temperature"],
      "is missing, and the bath needs it. Add temperature (0 K is the ground state) or beta.",
    );
  }
  if (
    bath?.centre === "relaxed" &&
    (state.mixture ?? [state]).some(({ adiabatic }) => adiabatic !== undefined) &&
    model.states > 1 &&
    model.baths.some(({ target }) => "operator" in target)
  ) {
    const problem =
      "cannot be relaxed to an adiabatic state, which depends on the bath. Start on a diabatic state, or use origin.";
    throw new JobError(["initial", "bath", "centre"], problem);
  }
  if (initial.points?.units.length === 2 && momentum.some(Boolean))
    throw new JobError(["initial", "momentum"], "and initial.points both give the momenta. Keep one of them.");
  const points = initial.points && pointsOf(initial.points, momentum);
  const meanOf = (key: keyof PhasePoint): number[] | undefined =>
    points && momentum.map((_, k) => total(points.map((point) => point[key][k])) / points.length);
  return {
    state: pureStateOf(state.mixture?.[0] ?? state, model),
    position: meanOf("position") ?? position ?? [],
    momentum: meanOf("momentum") ?? momentum,
    ...distributionOf(initial, model, beta),
    ...(points && { points }),
    bath: { sampling: "wigner", centre: "origin", ...bath, beta: beta ?? Number.POSITIVE_INFINITY },
  };
}
