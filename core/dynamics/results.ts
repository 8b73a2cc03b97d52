/** What each result is. A method declares its own, and those that several families give stand here. */

import type { Axis } from "../estimators/result.js";
import { MOST_WRITTEN_OUT } from "../models/model.js";
import type { Job } from "./method.js";

/** Powers of the dimensions that people have units for. A pure number has none. */
export type Dimension = Readonly<Partial<Record<"energy" | "length" | "time" | "momentum" | "mass", number>>>;

/** What result.json says of a result besides its numbers. */
export interface Description {
  readonly label: string;
  /** Null where it is not known, as for a formula of the user's, or where the numbers of one result differ in it. */
  readonly dimension: Dimension | null;
  /** An answer is what the job was run for, and a diagnostic says how far to trust it. */
  readonly role: "answer" | "diagnostic";
  /**
   * How it is drawn. By default its axis is logarithmic if it spans many orders. A `linear` one has tails that such an axis
   * would show in place of its bulk, and a `sign` is read against the whole way from 0 to 1.
   */
  readonly plot?: "linear" | "histogram" | "sign" | "rate";
  /** Whether the short summary of a scan shows it. */
  readonly headline?: boolean;
}

export interface Quantity extends Omit<Description, "dimension"> {
  readonly dimension: Description["dimension"] | ((axes: readonly Axis[], job: Job) => Description["dimension"]);
}

export type Quantities = Readonly<Record<string, Quantity>>;

export const answer = (label: string, dimension: Quantity["dimension"] = {}, plot?: Quantity["plot"]): Quantity => ({
  label,
  dimension,
  role: "answer",
  ...(plot && { plot }),
});

export const diagnostic: typeof answer = (...declaration) => ({ ...answer(...declaration), role: "diagnostic" });

const headline = (quantity: Quantity): Quantity => ({ ...quantity, headline: true });

/** Per unit of each position or momentum among its axes. */
export function densityDimension(axes: readonly Axis[]): Dimension {
  const powers = [
    ["length", "position"],
    ["momentum", "momentum"],
  ].map(([dimension, space]) => [dimension, -axes.filter(({ name }) => name.split("-")[0] === space).length]);
  return Object.fromEntries(powers.filter(([, power]) => power !== 0));
}

export const SHARED_RESULTS: Quantities = {
  "adiabatic-population": headline(answer("Adiabatic population", {}, "linear")),
  "diabatic-population": answer("Diabatic population", {}, "linear"),
  "multiplet-population": answer("Diabatic population of a multiplet", {}, "linear"),
  "spin-free-population": answer("Population of a spin-free (MCH) multiplet", {}, "linear"),
  "diabatic-coherence": answer("Diabatic coherence", {}, "linear"),
  "level-population": answer("Population of a level", {}, "linear"),
  "level-energy": answer("Energy of a level", { energy: 1 }, "linear"),
  position: answer("Mean position", { length: 1 }),
  momentum: answer("Mean momentum", { momentum: 1 }),
  "position-squared": answer("Mean squared position", { length: 2 }),
  "momentum-squared": answer("Mean squared momentum", { momentum: 2 }),
  "position-by-state": answer("Mean position on a state", { length: 1 }),
  "momentum-by-state": answer("Mean momentum on a state", { momentum: 1 }),
  energy: answer("Total energy", { energy: 1 }, "linear"),
  transmission: headline(answer("Transmission", {}, "linear")),
  reflection: headline(answer("Reflection", {}, "linear")),
  observable: answer("Observable", null),
  density: answer("Density", densityDimension, "linear"),
  "state-density": answer("Density on a state", densityDimension, "linear"),
  "momentum-histogram": answer("Probability of a bin of momentum", {}, "histogram"),
  "position-correlation": answer("Position correlation", { length: 2 }, "linear"),
  "population-correlation": answer("Population correlation", {}, "linear"),
  rate: headline(answer("Rate constant", { time: -1 }, "rate")),

  trace: diagnostic("Trace of the density matrix"),
  norm: diagnostic("Norm"),
  "mean-sign": diagnostic("Mean sign", {}, "sign"),
  "mean-abs-weight": diagnostic("Mean modulus of the weight"),
  "largest-weight": diagnostic("Largest modulus of a weight"),
  "effective-samples": diagnostic("Effective samples"),
  acceptance: diagnostic("Share of moves accepted"),
  "doubtful-branches": diagnostic("Share of prefactors whose sign is in doubt"),
  "largest-energy-drift": diagnostic("Largest drift in energy", { energy: 1 }, "linear"),
  "unresolved-crossings": diagnostic("Crossings passed within one step"),
  "approaching-share": diagnostic("Share that ends on its way to the divide", {}, "linear"),
  "failed-trajectories": diagnostic("Failed trajectories"),
  "least-cell-mass": diagnostic("Least mass in a cell"),
  "courant-number": diagnostic("Courant number"),
  "samples-used": headline(diagnostic("Samples used")),
};

/** Of a result that the job itself defines and names. */
function ownQuantity(name: string, { spec, model }: Job): Quantity | undefined {
  const [, kind, own] = /^(distribution|lifetime|decay-rate)-(.*)/s.exec(name) ?? [];
  if (kind === "lifetime") return headline(answer(`Lifetime of ${own}`, { time: 1 }, "linear"));
  if (kind === "decay-rate") return answer(`Rate of decay of ${own}`, { time: -1 }, "linear");
  if (kind !== "distribution") return undefined;
  const { of } = spec.distributions?.[own] ?? {};
  const isCoordinate = (prefix: string): boolean =>
    model.coordinates.some((coordinate) => of === prefix + coordinate.name);
  const isLength = isCoordinate("") || /^distance\([\d\s,]*\)$/.test(`${of}`);
  return answer(
    `Distribution of ${own}`,
    isLength ? { length: -1 } : isCoordinate("p_") ? { momentum: -1 } : null,
    "linear",
  );
}

/** Undefined for a result that nobody has declared. */
export function describeResult(name: string, axes: readonly Axis[], job: Job): Description | undefined {
  const quantity = job.method.results?.[name] ?? SHARED_RESULTS[name] ?? ownQuantity(name, job);
  if (!quantity) return undefined;
  const dimension = typeof quantity.dimension === "function" ? quantity.dimension(axes, job) : quantity.dimension;
  return {
    ...quantity,
    dimension: dimension && job.model.vibronic?.isDimensionless ? withoutLengths(dimension) : dimension,
  };
}

/** Dimensionless normal modes have neither a length nor a momentum. */
export function withoutLengths<Part>({
  length: _,
  momentum: __,
  ...rest
}: Partial<Record<keyof Dimension, Part>>): Partial<Record<keyof Dimension, Part>> {
  return rest;
}

/** Whether a job wants a result: those that `output.results` names, or else all but the costly ones of a model with many states. */
export function isWanted({ spec, model }: Job, name: string, isCostly = false): boolean {
  const needs = (result: string): boolean =>
    result === name || (name === "observable" && result.startsWith("distribution-"));
  if (Object.values(spec.lifetimes ?? {}).some(({ result }) => needs(result))) return true;
  return spec.output?.results?.some(needs) ?? !(isCostly && model.states > MOST_WRITTEN_OUT);
}

/** For a costly result of a model so large that even the axes of that result are worth sparing. */
export const isLeftOut = (job: Job, name: string): boolean =>
  job.model.states > MOST_WRITTEN_OUT && !isWanted(job, name, true);
