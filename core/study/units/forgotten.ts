/** Finds bare numbers that are absurd in atomic units, beside the neighbours that have a unit. */
import type { Job } from "../../dynamics/method.js";
import { Evidence, misfitsIn } from "../../formulas/dimensions.js";
import { namesIn } from "../../formulas/formula.js";
import { DIMENSIONS, type DimensionName, isSame, nameOf, power, times } from "../../job/dimensions.js";
import { brief, type Notice } from "../../job/errors.js";
import { valueAt } from "../../job/paths.js";
import { parseQuantity } from "../../job/units.js";
import type { WrittenQuantity } from "../../job/written.js";
import { isParameter, type TypedJob } from "./typed.js";

/** In hartree, over 5 eV. A smaller bare energy is suspected only if it would fit a neighbour in that one's unit. */
const LARGE_ENERGY = 0.2;
const ENERGY_RATIO = 50;
/** In hartree, about 1 eV: more than most couplings of two states. */
const LARGE_COUPLING = 0.036;
/** A coupling may be this many times smaller than the levels that it joins. */
const COUPLING_RATIO = 100;
/** In electron masses: what looks like an atomic weight. A mass of 1 is an electron's, or that of a mass-weighted coordinate. */
const HEAVIEST_ATOM = 250;
/** A bare number is this far from all of its siblings, and would be within `NEAR` of one in that one's unit. */
const [FAR, NEAR] = [15, 5];
/** In radians, at the largest energy of the model. */
const LEAST_PHASE = 0.3;
/** Times that may well be as short as a step. */
const SHORT_TIMES = ["step", "every", "slice", "compare-steps", "redraw", "between-releases"];

const size = ({ value }: WrittenQuantity): number => Math.abs(value);
const ratio = (a: number, b: number): number => Math.max(Math.abs(a / b), Math.abs(b / a));
const keyOf = ({ path }: WrittenQuantity): string => String(path.findLast((key) => typeof key === "string"));
const largest = (quantities: readonly WrittenQuantity[]): WrittenQuantity | undefined =>
  quantities.reduce<WrittenQuantity | undefined>(
    (best, each) => (best && size(best) >= size(each) ? best : each),
    undefined,
  );

/** The dimension that the formulas ask of a bare parameter. It is given an impossible one, and the misfit tells the rest. */
function askedOf(name: string, { formulas, names }: TypedJob): DimensionName | undefined {
  const MARK = 1000;
  const marked = new Map(names).set(name, { dimension: { energy: MARK, length: 0 }, evidence: Evidence.full });
  for (const { formula, wanted } of formulas.filter((each) => namesIn(each.formula).includes(name))) {
    for (const misfit of misfitsIn(formula, { names: marked, trustsFactors: true }, wanted)) {
      const excess = times(misfit.found, power(misfit.wanted, -1));
      const n = Math.round((2 * excess.energy) / MARK) / 2;
      const asked = n === 0 ? undefined : nameOf(times({ energy: MARK, length: 0 }, power(excess, -1 / n)));
      if (asked && asked !== "pure number") return asked;
    }
  }
  return undefined;
}

function dimensionOf(bare: WrittenQuantity, typed: TypedJob, { spec }: Job): DimensionName | undefined {
  if (bare.declared) return bare.declared;
  if (isParameter(bare)) return askedOf(String(bare.path[2]), typed);
  const isOnStates =
    Array.isArray(spec.model.baths) && spec.model.baths[Number(bare.path[2])]?.coordinate === undefined;
  return bare.path[1] === "baths" && isOnStates && ["reorganisation", "couplings"].includes(keyOf(bare))
    ? "energy"
    : undefined;
}

/** The total energies of quantum chemistry are large and negative, and mean no harm. */
function isOffset({ path, value }: WrittenQuantity, all: readonly WrittenQuantity[]): boolean {
  const twins = all.filter((other) => other.unit === "" && other.value < 0 && Math.abs(other.value - value) < 1);
  return path[1] === "common" || (value < 0 && twins.length > 1 && (path[1] === "parameters" || path[2] === path[3]));
}

function witnessOfEnergy(energy: number, energies: readonly WrittenQuantity[]): WrittenQuantity | undefined {
  // A temperature is far below the energies of many a sound model, and a tolerance below all.
  const fair = energies.filter(({ path }) => path[0] === "model" || (path[0] === "temperature" && energy >= 5));
  const witness = largest(fair);
  return witness && energy >= LARGE_ENERGY && energy >= ENERGY_RATIO * size(witness) ? witness : undefined;
}

const familyOf = ({ path }: WrittenQuantity): string =>
  (path[0] === "method" ? path.slice(0, -1) : path.slice(0, path[0] === "model" ? 2 : 1)).join(".");

/** How many times the neighbour the bare number would be, if it had that one's unit. */
const inUnitOf = ({ value, unit }: WrittenQuantity, bare: WrittenQuantity): number =>
  Math.abs((bare.value * parseQuantity(`1 ${unit}`)) / value);
const wouldFit = (neighbour: WrittenQuantity, bare: WrittenQuantity): boolean =>
  ratio(inUnitOf(neighbour, bare), 1) <= NEAR;

/** A hartree is only 27 eV, so in a job that is written in eV size alone does not tell. */
function witnessInOwnUnit(
  bare: WrittenQuantity,
  energy: number,
  energies: readonly WrittenQuantity[],
): WrittenQuantity | undefined {
  const { path } = bare;
  if (path[0] !== "model") return undefined;
  const inModel = energies.filter((other) => other.path[0] === "model" && keyOf(other) !== "highest");
  const siblings = inModel.filter((other) => familyOf(other) === familyOf(bare));
  const isLarge = energy >= LARGE_ENERGY;
  if (inModel.every((other) => ratio(energy, other.value) >= (isLarge ? NEAR : FAR))) {
    const fitting = (isLarge ? inModel : siblings).find((other) => wouldFit(other, bare));
    if (fitting) return fitting;
  }
  // As it stands, a coupling that has lost its eV is as large as the levels, and so is not far from them.
  const isLargeCoupling =
    path[1] === "potential" && path[2] !== path[3] && path.length === 4 && energy >= LARGE_COUPLING;
  const couldJoin = (times: number): boolean => times >= 1 / COUPLING_RATIO && times <= NEAR;
  return isLargeCoupling ? siblings.find((other) => couldJoin(inUnitOf(other, bare))) : undefined;
}

/** A bare coupling of a mode is a force c, and stands for the energy c / sqrt(2 m w). Any other number is what it says. */
function meaningOf({ path, value }: WrittenQuantity, { spec }: Job): number {
  if (path[1] !== "baths" || path[3] !== "couplings") return value;
  const bath = path.slice(0, 3);
  const [frequency, mass = 1] = [["frequencies", path[4]], ["mass"]].map((keys) => valueAt(spec, [...bath, ...keys]));
  return typeof frequency === "number" && typeof mass === "number" ? value / Math.sqrt(2 * mass * frequency) : value;
}

function witnessAmongSiblings(bare: WrittenQuantity, alike: readonly WrittenQuantity[]): WrittenQuantity | undefined {
  const siblings = alike.filter((other) => familyOf(other) === familyOf(bare) && !SHORT_TIMES.includes(keyOf(other)));
  if (SHORT_TIMES.includes(keyOf(bare)) || siblings.some(({ value }) => ratio(value, bare.value) < FAR))
    return undefined;
  return siblings.find((other) => wouldFit(other, bare));
}

/** The neighbour beside which the number is absurd, if there is one. */
function witnessOf(
  bare: WrittenQuantity,
  name: DimensionName,
  all: readonly WrittenQuantity[],
  job: Job,
): WrittenQuantity | undefined {
  const having = (wanted: DimensionName): WrittenQuantity[] =>
    all.filter(({ dimension, value }) => value !== 0 && dimension && isSame(dimension, DIMENSIONS[wanted]));
  if (name === "energy") {
    if (isOffset(bare, all)) return undefined;
    const [energy, energies] = [Math.abs(meaningOf(bare, job)), having(name)];
    return witnessOfEnergy(energy, energies) ?? witnessInOwnUnit(bare, energy, energies);
  }
  if (name === "inverse energy") return witnessOfEnergy(1 / size(bare), having("energy"));
  if (name === "length") return witnessAmongSiblings(bare, having(name));
  if (name === "time") {
    const step = having(name).find((other) => keyOf(other) === "step" && size(bare) < 3 * size(other));
    return (!SHORT_TIMES.includes(keyOf(bare)) && step) || witnessAmongSiblings(bare, having(name));
  }
  const isAtomicWeight = name === "mass" && bare.value > 1 && bare.value <= HEAVIEST_ATOM;
  if (!isAtomicWeight || bare.path[0] !== "model" || bare.path[1] === "baths") return undefined;
  return having(name).find((other) => size(other) > FAR * bare.value) ?? having("length")[0];
}

/** Without coordinates all the energies are in view, and they show a run that ends before anything can happen. */
function witnessOfEnd(
  bare: WrittenQuantity,
  all: readonly WrittenQuantity[],
  { model, spec }: Job,
): WrittenQuantity | undefined {
  if (bare.path.join(".") !== "time.end" || model.coordinates.length > 0 || spec.model.name !== undefined)
    return undefined;
  const isEnergy = ({ dimension, declared, path }: WrittenQuantity): boolean =>
    dimension ? isSame(dimension, DIMENSIONS.energy) : declared === "energy" || path[1] === "parameters";
  const fastest = largest(
    all.filter((each) => each.path[0] === "model" && keyOf(each) !== "highest" && isEnergy(each)),
  );
  return fastest?.dimension && size(fastest) * bare.value < LEAST_PHASE ? fastest : undefined;
}

const READINGS: Partial<Record<DimensionName, string>> = {
  energy: "eV",
  "inverse energy": "eV^-1",
  time: "fs",
  length: "angstrom",
  mass: "amu",
};

export function forgottenUnits(typed: TypedJob, job: Job): Notice[] {
  const { quantities } = typed;
  const withUnits = quantities.filter(({ dimension }) => dimension);
  const bares = quantities.filter(({ unit, value }) => unit === "" && value !== 0);
  // Long lists of modes are alike, and each number is compared with all others.
  const [few, neighbours] = [bares, withUnits].map((list) => list.toSorted((a, b) => size(b) - size(a)).slice(0, 500));
  const [judged, all] = [new Set(few), [...neighbours, ...few]];
  return bares
    .filter((bare) => judged.has(bare))
    .flatMap((bare) => {
      const name = dimensionOf(bare, typed, job);
      const unit = name && READINGS[name];
      const witness = name && unit && (witnessOf(bare, name, all, job) ?? witnessOfEnd(bare, all, job));
      if (!witness) return [];
      const reading = `${brief(meaningOf(bare, job) / parseQuantity(`1 ${unit}`))} ${unit}`;
      const beside = `${witness.path.join(".")} = ${witness.written}`;
      return [
        {
          path: bare.path,
          problem: `is ${bare.written} with no unit, so it is in atomic units: ${reading}, beside ${beside}. Add its unit, or write "${bare.written} au" if that is meant.`,
        },
      ];
    });
}
