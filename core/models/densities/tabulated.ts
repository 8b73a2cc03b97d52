/** A density, or a list of modes, that is given as two columns of numbers. */

import type * as z from "zod";
import { brief, JobError, type Path, plural } from "../../job/errors.js";
import { choice, list, mustBe, section } from "../../job/fields.js";
import type { Rows } from "../../job/files.js";
import { columnsFile, sizeOfUnit, unitOf } from "../../job/files.js";
import { CONVENTION_HELP, CONVENTION_NAMES, CONVENTIONS } from "./conventions.js";
import { MAX_MODES, type Modes, modesKey, type Profile, type SpectralDensity } from "./density.js";
import { modesOfProfile, reorganisationOf } from "./profile.js";

const UNITS = mustBe("the units of the frequency and of J, such as [cm^-1, cm^-1]");

export const tabulatedDeclaration = section("a key of a tabulated density", {
  file: columnsFile.describe("Two columns, the frequency and the density. The rows may stand here in place of a name"),
  units: list(unitOf())
    .refine(({ length }) => length === 1 || length === 2, { error: UNITS })
    .describe("That of the frequency, and that of J if it is another"),
  convention: choice([...CONVENTION_NAMES, "huang-rhys"]).describe(
    `What the second column holds: ${CONVENTION_HELP}; or the factor of a single mode`,
  ),
  modes: modesKey,
});

type Spec = z.output<typeof tabulatedDeclaration>;

/** A negative value of this share of the largest is taken for rounding, and so is a J(0) of the second. */
const ROUNDING = 1e-9;
const AT_ORIGIN = 1e-3;

const largestOf = (rows: Rows): number => rows.reduce((most, [, value]) => Math.max(most, value), 0);

function checkRows(rows: Rows, path: Path): void {
  if (rows[0].length !== 2)
    throw new JobError(path, `has ${plural(rows[0].length, "column")}. Give two: the frequency and the density.`);
  const least = -ROUNDING * largestOf(rows);
  for (const [k, [w, value]] of rows.entries()) {
    if (w < 0) throw new JobError([...path, k], `has the frequency ${brief(w)}. Keep only those of 0 or more.`);
    if (value < least)
      throw new JobError([...path, k], `has the negative value ${brief(value)}. If that is noise, set it to 0.`);
  }
}

function listedModes({ file: rows, units }: Spec, path: Path): Modes {
  if (rows.length > MAX_MODES) throw new JobError(path, `has ${rows.length} modes. Give at most ${MAX_MODES}.`);
  const still = rows.findIndex(([w]) => w === 0);
  if (still >= 0) throw new JobError([...path, still], "is a mode of frequency 0. Remove it.");
  const frequencies = rows.map(([w]) => w * sizeOfUnit(units[0]));
  return { frequencies, couplings: frequencies.map((w, j) => w * Math.sqrt(2 * Math.max(0, rows[j][1]) * w)) };
}

function profileOf({ file, units }: Spec, convention: keyof typeof CONVENTIONS, path: Path): Profile {
  if (file.length < 3) {
    const remedy = "A density needs 3 or more. For single modes, use convention: huang-rhys.";
    throw new JobError(path, `has ${plural(file.length, "row")}. ${remedy}`);
  }
  const direction = Math.sign(file[1][0] - file[0][0]);
  const turn = file.findIndex(([w], k) => k > 0 && (w - file[k - 1][0]) * direction <= 0);
  if (turn >= 0) throw new JobError([...path, turn], "repeats a frequency or is out of order. Sort the rows.");
  const rows = direction > 0 ? file : file.toReversed();
  const [ofFrequency, ofDensity = ofFrequency] = units.map(sizeOfUnit);
  // J / w has the unit of J over that of the frequency. Huang-Rhys factors have none.
  const scale = convention === "huang-rhys-density" ? 1 : ofDensity / ofFrequency;
  const values = rows.map(([w, value]) => scale * CONVENTIONS[convention](Math.max(0, value), w));
  if (!Number.isFinite(values[0])) {
    if (rows[0][1] > AT_ORIGIN * largestOf(rows)) {
      const problem = `has J = ${brief(rows[0][1])} at frequency 0, which makes the reorganisation energy infinite`;
      throw new JobError(
        [...path, file.indexOf(rows[0])],
        `${problem}. If the column is J / w, use convention: j-over-w.`,
      );
    }
    values[0] = values[1];
  }
  const profile = { frequencies: rows.map(([w]) => w * ofFrequency), values };
  if (!Number.isFinite(reorganisationOf(profile)))
    throw new JobError(path, "holds numbers too large to integrate. Check its columns and their units.");
  return profile;
}

export function tabulatedDensity(spec: Spec, at: Path): SpectralDensity | Modes {
  const path = [...at, "file"];
  checkRows(spec.file, path);
  if (spec.convention === "huang-rhys") return listedModes(spec, path);
  const profile = profileOf(spec, spec.convention, path);
  return {
    kind: "tabulated",
    reorganisation: reorganisationOf(profile),
    friction: profile.values[0],
    shape: () => profile,
    modes: ({ modes } = spec) => modesOfProfile(profile, modes),
  };
}
