/** The keys under `output`. */

import * as z from "zod";
import { DIMENSIONS, isSame } from "./dimensions.js";
import { choice, integer, list, mustBe, section, text } from "./fields.js";
import { columnsFile } from "./files.js";
import { resultName } from "./measurements.js";
import { retyped } from "./typography.js";
import { dimensionIn, parseQuantity, spellUnit, UnitError } from "./units.js";

const MEASURED = ["time", "energy", "length", "mass", "momentum"] as const;

function measureOf(unit: string): string | undefined {
  const dimension = dimensionIn(`1 ${unit}`);
  return dimension && MEASURED.find((name) => isSame(DIMENSIONS[name], dimension));
}

function problemOf(unit: string, earlier: readonly string[]): string | undefined {
  try {
    parseQuantity(`1 ${unit}`);
  } catch (error) {
    if (error instanceof UnitError) return error.message;
    throw error;
  }
  const measure = measureOf(unit);
  if (!measure)
    return unit === "au" ? undefined : `is "${unit}", but must be a unit of one of: ${MEASURED.join(", ")}.`;
  const rival = earlier.find((other) => measureOf(other) === measure);
  return rival && `is "${unit}", and "${rival}" is a unit of ${measure} too. Keep one of them.`;
}

const units = list(text().overwrite((unit) => spellUnit(retyped(unit)))).superRefine((all, context) => {
  for (const [k, unit] of all.entries()) {
    const message = problemOf(unit, all.slice(0, k));
    if (message) context.addIssue({ code: "custom", message, path: [k] });
  }
});

/** A plot has no room for more, and they are stored with the run. */
const MAX_REFERENCE_NUMBERS = 500_000;

const place = z.record(z.string(), z.union([z.number(), z.string()], { error: mustBe("a value on the axis") }), {
  error: mustBe("a map of axis to value, such as { state: 1 }"),
});

const reference = section("a key of a reference", {
  result: text().describe("The name of the result beside which it is drawn"),
  file: columnsFile.describe("Columns of numbers: the horizontal axis, and then one for each curve"),
  label: text().optional().describe("Its name in the legend"),
  units: units.optional().describe("Of the file's numbers; needed if the job uses any but atomic units"),
  columns: list(place.nullable())
    .optional()
    .describe(
      "What each curve is, such as { state: 1 }, or null to skip it; by default the result's own, in their order",
    ),
  against: choice(["axis", "scan"])
    .optional()
    .describe(
      "Whether the first column is the result's own axis, such as time, or what a scan varies; by default the former, if there is one",
    ),
}).refine(({ file }) => file.length * file[0].length <= MAX_REFERENCE_NUMBERS, {
  error: `has over ${MAX_REFERENCE_NUMBERS} numbers. Use fewer rows.`,
  path: ["file"],
});

export const outputDeclaration = section("a key of output", {
  results: list(resultName())
    .min(1, { error: "names no result. Give some, such as [diabatic-population], or remove it." })
    .optional()
    .describe("Only these are computed; by default all, less the costly ones above 32 states"),
  trajectories: integer(0)
    .optional()
    .describe("How many single trajectories to write to trajectories.csv; it can be added to a finished run"),
  units: units
    .optional()
    .describe("Of the CSV files, the export, the report and the summary, such as [fs, eV, angstrom]"),
  reference: list(reference).optional().describe("Files of data to draw beside results"),
});

export type OutputSpec = z.output<typeof outputDeclaration>;
export type ReferenceSpec = z.output<typeof reference>;
