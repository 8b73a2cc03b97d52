/** Units that must agree with each other: within a formula, among the keys of windows, and between a target and its result. */
import type { Job } from "../../dynamics/method.js";
import { describeResult } from "../../dynamics/results.js";
import { Evidence, type Misfit, misfitsIn } from "../../formulas/dimensions.js";
import { type Formula, namesIn } from "../../formulas/formula.js";
import {
  DIMENSIONS,
  type Dimension,
  type DimensionName,
  describeDimension,
  isSame,
  PURE,
  power,
  times,
} from "../../job/dimensions.js";
import { JobError, type Notice } from "../../job/errors.js";
import { valueAt } from "../../job/paths.js";
import { markOf, type WrittenQuantity } from "../../job/written.js";
import { strengthsNotPerLength } from "../../models/bath-units.js";
import { isParameter, type PlacedFormula, type TypedJob } from "./typed.js";

function explain({ part, found, wanted, against }: Misfit, { quantities }: TypedJob): string {
  const given = (formula: Formula): string => {
    const names = new Set(namesIn(formula));
    const sources = quantities
      .filter((each) => each.dimension && isParameter(each) && names.has(String(each.path[2])))
      .map(({ path, written }) => `${path[2]} = ${written}`);
    return sources.length > 0 ? ` (from ${sources.join(", ")})` : "";
  };
  const [own, other] = [describeDimension(found), describeDimension(wanted)];
  const place =
    typeof against === "object"
      ? `beside one that is ${other}${given(against)}`
      : `where ${against ?? "the formula"} must be ${other}`;
  const wavelength = isSame(found, DIMENSIONS.length) && isSame(wanted, DIMENSIONS.energy);
  const remedy = wavelength ? " Light of wavelength L has the energy 1239.84 eV / (L in nm)." : "";
  return `has a term that is ${own}${given(part)}, ${place}. Correct the unit under model.parameters, or the formula.${remedy}`;
}

/**
 * Whether a term of the potential is a length or a time, times plain factors, in an element that is constant. Beside a
 * coordinate the factor may well be a force, as in x / 2 - x0 / 2.
 */
function isNoEnergy({ part, found, against }: Misfit, { path, formula }: PlacedFormula, typed: TypedJob): boolean {
  const isConstant = namesIn(formula).every((name) =>
    typed.quantities.some((each) => isParameter(each) && each.path[2] === name),
  );
  const isFirstPower = namesIn(part).every((name) => isSame(typed.names.get(name)?.dimension ?? PURE, found));
  const isLengthOrTime = isSame(found, DIMENSIONS.length) || isSame(found, DIMENSIONS.time);
  return path[0] === "model" && against === undefined && isLengthOrTime && isFirstPower && isConstant;
}

/** Refuses what is certainly wrong. What is right only if a factor such as 1 or 2 carries a unit gets a notice. */
export function checkFormulas(typed: TypedJob): Notice[] {
  const { formulas, names } = typed;
  return formulas.flatMap((placed) => {
    const { path, formula, wanted } = placed;
    const [strict, trusting] = [false, true].map((trustsFactors) =>
      misfitsIn(formula, { names, trustsFactors }, wanted),
    );
    const wrong =
      strict.find(({ evidence }) => evidence === Evidence.full) ??
      trusting.find((misfit) => isNoEnergy(misfit, placed, typed));
    if (wrong) throw new JobError(path, explain(wrong, typed));
    const doubt = trusting.find(({ evidence, against }) => evidence >= (against ? Evidence.full : Evidence.partial));
    return doubt
      ? [{ path, problem: `${explain(doubt, typed)} It is right only if a bare factor is meant in atomic units.` }]
      : [];
  });
}

function refuse({ path, written, dimension }: WrittenQuantity, wanted: string): never {
  const problem = `is "${written}", which is ${describeDimension(dimension ?? PURE)}, but ${wanted}.`;
  throw new JobError(path, `${problem} Correct the unit, or give a bare number in atomic units.`);
}

/** A collective variable may have any dimension. Its values share it, and a spring is an energy over its square. */
export function checkWindows({ quantities }: TypedJob, { spec, model }: Job): void {
  const marked = quantities.filter(({ path, dimension }) => path[0] === "method" && dimension);
  const isSecond = ({ path }: WrittenQuantity): boolean =>
    path.includes("second") || (path[1] === "profile" && path[2] === 1);
  for (const key of ["variable", "second-variable"]) {
    const implied = marked
      .filter((each) => !each.declared && isSecond(each) === (key !== "variable"))
      .map((each) => {
        const own = each.dimension ?? PURE;
        return { each, variable: markOf(each, "spring") ? power(times(DIMENSIONS.energy, power(own, -1)), 0.5) : own };
      });
    const isCoordinate = model.coordinates.some(({ name }) => name === spec.method[key]);
    for (const { each, variable } of implied) {
      const [first] = implied;
      if (!isSame(variable, first.variable))
        refuse(each, `that does not fit ${first.each.path.join(".")} = ${first.each.written}`);
      // A coordinate may be mass-weighted.
      const possible = [PURE, DIMENSIONS.length, power(DIMENSIONS.time, 0.5)];
      if (isCoordinate && !possible.some((dimension) => isSame(dimension, variable)))
        refuse(each, `method.${key} is a coordinate`);
    }
  }
}

export function checkDimensionlessStart({ quantities }: TypedJob, { model }: Job): void {
  const wrong = quantities.find(
    ({ path, dimension }) =>
      dimension && path[0] === "initial" && ["position", "momentum", "width"].includes(`${path[1]}`),
  );
  if (wrong && model.vibronic?.isDimensionless)
    refuse(wrong, "the coordinates of this model are dimensionless normal modes");
}

export function checkTarget({ quantities }: TypedJob, job: Job): void {
  const { target } = job.spec;
  for (const each of quantities) {
    if (!target || each.path.join(".") !== "target.stderr" || !each.dimension) continue;
    // The dimension of some results depends on their axes.
    const declared = job.method.results?.[target.result]?.dimension;
    const powers =
      typeof declared === "function" || /density/.test(target.result)
        ? null
        : describeResult(target.result, [], job)?.dimension;
    if (!powers) continue;
    const wanted = Object.entries(powers).reduce<Dimension>(
      (so, [name, n]) => times(so, power(DIMENSIONS[name as DimensionName], n)),
      PURE,
    );
    if (!isSame(wanted, each.dimension)) refuse(each, `${target.result} is ${describeDimension(wanted)}`);
  }
}

/** A coordinate whose mass has a unit is a length. */
export function doubtfulBaths(written: unknown, { quantities }: TypedJob, { spec }: Job): Notice[] {
  const baths = Array.isArray(spec.model.baths) ? spec.model.baths : [];
  return baths.flatMap(({ coordinate }, b) => {
    const mass = spec.model.name ? "model.parameters.mass" : `model.coordinates.${coordinate}.mass`;
    if (coordinate === undefined || !quantities.some(({ path, dimension }) => dimension && path.join(".") === mass))
      return [];
    return strengthsNotPerLength(valueAt(written, ["model", "baths", b])).map(({ path, text, usual }) => ({
      path: ["model", "baths", b, ...path],
      problem: `is "${text}", which takes ${coordinate} for a pure number, the count of its bohrs. On a length it has a unit of ${usual}, as in "${DIMENSIONS[usual].example}".`,
    }));
  });
}
