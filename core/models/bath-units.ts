/** The dimensions of a bath's strength, which depend on what it couples to. */
import { DIMENSIONS, type DimensionName, isSame } from "../job/dimensions.js";
import { JobError, type Path } from "../job/errors.js";
import { valueAt } from "../job/paths.js";
import { dimensionIn, parseQuantity, UnitError } from "../job/units.js";
import type { BathSpec } from "./bath.js";

type Strength = "couplings" | "kondo" | "reorganisation" | "friction";
type Dimensions = Record<Strength, readonly DimensionName[]>;

/** J(w) is an energy over the square of what the bath couples to, and c an energy over that and a length. */
const ON_PURE_NUMBER: Dimensions = {
  couplings: ["energy", "force"],
  kondo: ["pure number"],
  reorganisation: ["energy"],
  friction: ["pure number"],
};
const ON_LENGTH: Dimensions = {
  couplings: ["energy per area"],
  kondo: ["mass per time"],
  reorganisation: ["energy per area"],
  friction: ["mass per time"],
};
const ON_MASS_WEIGHTED: Dimensions = {
  couplings: ["energy squared"],
  kondo: ["energy"],
  reorganisation: ["energy squared"],
  friction: ["energy"],
};

const DENSITIES = { ohmic: "kondo", debye: "reorganisation", viscous: "friction", brownian: "reorganisation" } as const;

interface WrittenStrength {
  readonly key: Strength;
  readonly path: Path;
  readonly text: string;
}

function strengthsIn(written: unknown): WrittenStrength[] {
  const couplings = valueAt(written, ["couplings"]);
  return [
    ...(Array.isArray(couplings) ? couplings : []).map((_, j) => ({
      key: "couplings" as const,
      path: ["couplings", j],
    })),
    ...Object.entries(DENSITIES).map(([density, key]) => ({ key, path: [density, key] })),
  ].flatMap(({ key, path }) => {
    const text = valueAt(written, path);
    return typeof text === "string" ? [{ key, path, text }] : [];
  });
}

/** A known unit of a table's column. An unknown one is refused when the bath is parsed. */
function unitAt(
  unit: unknown,
  dimensions: DimensionName[],
): { path: Path; text: string; dimensions: DimensionName[] }[] {
  const text = `1 ${unit}`;
  return typeof unit === "string" && dimensionIn(text) ? [{ path: ["tabulated", "units"], text, dimensions }] : [];
}

/**
 * A coordinate may be a length or a pure number, and one of mass 1 may be mass-weighted. It comes before the bath is parsed,
 * so that the advice for an unknown unit has the right dimension.
 */
export function checkBathUnits(written: unknown, isMassWeighted: (coordinate: string) => boolean, at: Path): void {
  const coordinate = valueAt(written, ["coordinate"]);
  const readings =
    typeof coordinate !== "string"
      ? [ON_PURE_NUMBER]
      : [ON_LENGTH, ON_PURE_NUMBER, ...(isMassWeighted(coordinate) ? [ON_MASS_WEIGHTED] : [])];
  const [ofFrequency, ofDensity = ofFrequency] = [0, 1].map((k) => valueAt(written, ["tabulated", "units", k]));
  const wanted = [
    ...strengthsIn(written).map(({ key, ...rest }) => ({ ...rest, dimensions: readings.flatMap((each) => each[key]) })),
    ...unitAt(ofFrequency, ["energy"]),
    ...unitAt(
      ofDensity,
      readings.flatMap((reading) => reading.reorganisation),
    ),
  ];
  for (const { path, text, dimensions } of wanted) {
    const [usual, ...others] = dimensions;
    try {
      parseQuantity(text, usual, others);
    } catch (error) {
      throw error instanceof UnitError ? new JobError([...at, ...path], error.message) : error;
    }
  }
}

/** The strengths of a bath on a coordinate whose units are right only if that coordinate is no length. */
export function strengthsNotPerLength(written: unknown): { path: Path; text: string; usual: DimensionName }[] {
  return strengthsIn(written).flatMap(({ key, path, text }) => {
    const [dimension, [usual]] = [dimensionIn(text), ON_LENGTH[key]];
    return dimension && !isSame(dimension, DIMENSIONS[usual]) ? [{ path, text, usual }] : [];
  });
}

/**
 * c of c R for a mode of this mass and frequency. An energy is g of g (a + a+), unless the mass is 1 / frequency: R is then
 * the dimensionless normal coordinate, and c is itself an energy.
 */
function couplingOf(written: unknown, value: number, mass: number | undefined, frequency: number): number {
  const dimension = typeof written === "string" ? dimensionIn(written) : undefined;
  if (!dimension || !isSame(dimension, DIMENSIONS.energy)) return value;
  const isDimensionless = mass !== undefined && Math.abs(mass * frequency - 1) < 1e-3;
  return isDimensionless ? value : value * Math.sqrt(2 * (mass ?? 1) * frequency);
}

/** The parsed bath with every coupling as c, which is what a bare number means. */
export function withPlainCouplings<Spec extends Omit<BathSpec, "state">>(bath: Spec, written: unknown): Spec {
  const { couplings, frequencies } = bath;
  if (!couplings || couplings.length !== frequencies?.length) return bath;
  const mass = valueAt(written, ["mass"]) === undefined ? undefined : bath.mass;
  return {
    ...bath,
    couplings: couplings.map((value, j) => couplingOf(valueAt(written, ["couplings", j]), value, mass, frequencies[j])),
  };
}
