/** What a job says about how its results are shown. It changes no number, and is no part of the job that is stored. */

import { JobError } from "../job/errors.js";
import { isMap, parse } from "../job/fields.js";
import { type OutputSpec, outputDeclaration, type ReferenceSpec } from "../job/output.js";
import { valueAt, withValue } from "../job/paths.js";
import { dimensionIn, spellUnit, splitQuantity } from "../job/units.js";
import { baseOf, type UnitChoice } from "./shown-units.js";

const KEYS = ["units", "reference", "trajectories"] as const;

export interface Presentation {
  /** Of the report and the summary. */
  readonly units?: UnitChoice;
  /** Whether the job asked for those units, in which case the tables have them too. */
  readonly inTables?: boolean;
  readonly references?: readonly ReferenceSpec[];
  /** How many single trajectories of each point are written. */
  readonly trajectories?: number;
  /** In a run directory: some tables may have been written in other units already. */
  readonly isChanging?: boolean;
}

export type PresentationSpec = Pick<OutputSpec, (typeof KEYS)[number]>;

export const tableUnitsOf = ({ units = {}, inTables }: Presentation): UnitChoice | undefined =>
  inTables ? units : undefined;

/** The last of `units` for each dimension. */
export function choiceOf(units: readonly string[]): UnitChoice {
  return Object.fromEntries(units.flatMap((unit) => [baseOf(`1 ${unit}`) ?? []].flat().map((base) => [base, unit])));
}

function unitsIn(value: unknown): string[] {
  if (typeof value === "object" && value !== null) return Object.values(value).flatMap(unitsIn);
  if (typeof value !== "string" || !dimensionIn(value)) return [];
  const unit = spellUnit(splitQuantity(value)?.unit ?? "");
  // A force constant in eV/angstrom^2 speaks for both of its units.
  return [unit, ...(unit.match(/cm\^-1|k(?:J|cal)\/mol|\p{L}+/gu) ?? [])];
}

/** For each dimension the unit that the job uses most, and for time that of its end. */
function writtenUnits({ title: _, ...job }: Record<string, unknown>): UnitChoice {
  const counts = new Map<string, number>();
  for (const unit of unitsIn(job)) counts.set(unit, (counts.get(unit) ?? 0) + 1);
  // A temperature says nothing of how energies are thought of. Nor is 1/fs a unit of energy, or 1/angstrom of momentum.
  const isInverse = (unit: string): boolean => unit !== "cm^-1" && /^(\/\p{L}+|\p{L}+\^-1)$/u.test(unit);
  const used = [...counts].filter(([unit]) => unit !== "K" && !isInverse(unit)).sort(([, a], [, b]) => b - a);
  return choiceOf([...used.map(([unit]) => unit).reverse(), ...unitsIn(valueAt(job, ["time", "end"]))]);
}

/** Takes these keys out of a job as it was written. */
export function splitPresentation(written: Record<string, unknown>): {
  job: Record<string, unknown>;
  presentation: Presentation;
} {
  const { output, ...rest } = written;
  const { units, reference, trajectories } =
    output === undefined ? ({} as OutputSpec) : parse(outputDeclaration, output, ["output"]);
  const others = Object.entries(isMap(output) ? output : {}).filter(([key]) => !KEYS.some((own) => own === key));
  const choice = units ? choiceOf(units) : writtenUnits(rest);
  return {
    job: others.length > 0 ? { ...written, output: Object.fromEntries(others) } : rest,
    presentation: {
      ...(Object.keys(choice).length > 0 && { units: choice }),
      ...(units && { inTables: true }),
      ...(reference && { references: reference }),
      ...(trajectories ? { trajectories } : {}),
    },
  };
}

/** `output` is that of a point of a scan. */
export function checkNotScanned(output: PresentationSpec | undefined): void {
  const key = KEYS.find((own) => output?.[own] !== undefined);
  if (key)
    throw new JobError(["output", key], "cannot be scanned, since a scan has one report. Set it outside scan.", [
      "scan",
    ]);
}

/** The resolved job with these keys in it again. */
export function withPresentation({ spec, presentation }: { spec: object; presentation: Presentation }): unknown {
  const units = tableUnitsOf(presentation);
  const keys = {
    units: units && Object.values(units),
    reference: presentation.references,
    trajectories: presentation.trajectories,
  };
  return Object.entries(keys).reduce<unknown>(
    (job, [key, value]) => (value ? withValue(job, ["output", key], value) : job),
    spec,
  );
}
