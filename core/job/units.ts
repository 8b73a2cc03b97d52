/** Reads quantities such as "0.5 fs" or "2 eV/angstrom^2" into atomic units. Constants are those of CODATA 2018. */
import { distance } from "fastest-levenshtein";
import { DIMENSIONS, type Dimension, type DimensionName, isSame } from "./dimensions.js";
import { ownWord, retyped } from "./typography.js";

const HARTREE_IN_EV = 27.211386245988;
const HARTREE_IN_KJ_PER_MOL = 2625.4996394799;
const BOHR_IN_ANGSTROM = 0.529177210903;
const ATOMIC_TIME_IN_FS = 0.024188843265857;
export const HARTREE_IN_KELVIN = 315775.02480407;

interface Unit extends Dimension {
  readonly size: number;
}

function units(dimension: DimensionName, sizes: Record<string, number>): [string, Unit][] {
  return Object.entries(sizes).map(([name, size]) => [name, { ...DIMENSIONS[dimension], size }]);
}

const UNITS = new Map<string, Unit>([
  ...units("energy", {
    hartree: 1,
    eV: 1 / HARTREE_IN_EV,
    meV: 1e-3 / HARTREE_IN_EV,
    "cm^-1": 1 / 219474.6313632,
    "kJ/mol": 1 / HARTREE_IN_KJ_PER_MOL,
    "kcal/mol": 4.184 / HARTREE_IN_KJ_PER_MOL,
    K: 1 / HARTREE_IN_KELVIN,
  }),
  ...units("time", { fs: 1 / ATOMIC_TIME_IN_FS, ps: 1e3 / ATOMIC_TIME_IN_FS, ns: 1e6 / ATOMIC_TIME_IN_FS }),
  ...units("length", {
    bohr: 1,
    angstrom: 1 / BOHR_IN_ANGSTROM,
    nm: 10 / BOHR_IN_ANGSTROM,
    pm: 0.01 / BOHR_IN_ANGSTROM,
  }),
  ...units("mass", { me: 1, amu: 1822.888486209, Da: 1822.888486209 }),
  ...units("pure number", { degree: Math.PI / 180, radian: 1 }),
]);

/** The problem with a quantity, worded to follow the name of its key. */
export class UnitError extends Error {}

/** Other ways to write a unit. */
const SYNONYMS: Readonly<Record<string, string>> = {
  Å: "angstrom",
  Ang: "angstrom",
  angstroms: "angstrom",
  ångström: "angstrom",
  bohrs: "bohr",
  Eh: "hartree",
  Ha: "hartree",
  hartrees: "hartree",
  kelvin: "K",
  dalton: "Da",
  deg: "degree",
  degrees: "degree",
  rad: "radian",
  radians: "radian",
  wavenumber: "cm^-1",
  wavenumbers: "cm^-1",
};
const UNIT_WORDS = [...UNITS.keys(), ...Object.keys(SYNONYMS), "cm", "kJ", "kcal", "mol", "au"];

export const isUnitWord = (word: string): boolean => ownWord(word, UNIT_WORDS) !== undefined;

/** Digits may be grouped in threes. An exponent is written with e, with Fortran's d, or as a power of ten. */
const MANTISSA = /\d{1,3}(?:[ _]\d{3})+(?!\d)(?:\.\d*)?|\d+\.?\d*|\.\d+/;
const EXPONENT = /(?:[ed]| ?[x*] ?10(?:\^|\*\*))([+-]?\d+)/;
const QUANTITY = new RegExp(
  `^([+-]?)(?:10(?:\\^|\\*\\*)([+-]?\\d+)|(${MANTISSA.source})(?:${EXPONENT.source})?)\\s*(.*)$`,
  "is",
);
const FACTOR = /^\s*([*/]?)\s*(cm\^-1(?![\d.])|(?:kJ|kcal)\/mol|\p{L}+)(?:\^([+-]?\d)(?![\d.]))?/u;
/** No real unit comes near this. */
const LONGEST_UNIT = 100;

/** A unit in our own spelling. A capital M stays, since MeV is not meV. */
export function spellUnit(text: string): string {
  const spellWord = (word: string): string => {
    const known = /^M[eE][vV]$/.test(word) ? word : (ownWord(word, UNIT_WORDS) ?? word);
    return Object.hasOwn(SYNONYMS, known) ? SYNONYMS[known] : known;
  };
  if (text.length > LONGEST_UNIT) return `${text.slice(0, 20)}...`;
  return text
    .replace(/^°$/, "degree")
    .replace(/^a\.u\.?$/i, "au")
    .replace(/\p{L}+/gu, spellWord)
    .replaceAll("**", "^")
    .replace(/\^[({]([+-]?\d)[)}]/g, "^$1")
    .replace(/(?<=\p{L})(?=-?\d)/gu, "^")
    .replace(/^1\s*\//, "/")
    .replace(/\/\s*cm(?![\p{L}^])/gu, " cm^-1")
    .replace(/(kJ|kcal)(?:\s*\/\s*mol|[\s*]+mol\^-1)/g, "$1/mol")
    .trim();
}

/** Units that we lack. A prefix may be all that parts one from ours, so it is never taken for a slip of the finger. */
const OTHER_SIZES = new RegExp(
  `^[afpnuµμmcdkgt]?(?:m|s|g|u|J|cal|Hz|${UNIT_WORDS.filter((word) => /^\p{L}{3,}$|^(?:eV|K|Da|Eh|Ha)$/u.test(word)).join("|")})$`,
  "i",
);

/** Ours whose dimension is among those expected. With none expected, all. */
function unitsFor(expected: readonly DimensionName[]): string[] {
  const fits = (unit: Dimension): boolean =>
    expected.length === 0 || expected.some((name) => isSame(DIMENSIONS[name], unit));
  // Most pure numbers are no angles.
  return [...UNITS].flatMap(([name, unit]) => (fits(unit) && !isSame(unit, DIMENSIONS["pure number"]) ? name : []));
}

/** `name` is the unknown factor of the unit `text`. */
function unitAdvice(name: string, text: string, expected: readonly DimensionName[]): string {
  const isWhole = name === text;
  const known = unitsFor(isWhole ? expected : []);
  const completed = isWhole ? known.find((unit) => unit === `${name}^-1` || unit === `${name}/mol`) : undefined;
  const cost = (unit: string): number => distance(name.toLowerCase(), unit.toLowerCase());
  const near = OTHER_SIZES.test(name) ? [] : known.filter((unit) => cost(unit) <= Math.floor((name.length + 1) / 3));
  const likeliest = near.filter((unit) => cost(unit) === Math.min(...near.map(cost)));
  const mended = completed ?? (likeliest.length === 1 ? text.replace(name, likeliest[0]) : undefined);
  if (mended !== undefined && (isWhole || fitsKey(mended, expected))) return `Did you mean "${mended}"?`;
  const choices = unitsFor(expected);
  if (choices.length > 0) return `Convert the number to one of: ${choices.join(", ")}, au.`;
  if (expected[0] === "pure number") return "Remove it, since this is a pure number.";
  return `Write it like "${DIMENSIONS[expected[0]].example}", or as a bare number in atomic units.`;
}

function fitsKey(unit: string, expected: readonly DimensionName[]): boolean {
  const found = readUnit(unit);
  return (
    typeof found !== "string" && (expected.length === 0 || expected.some((name) => isSame(DIMENSIONS[name], found)))
  );
}

/** The unit, or else its first factor that is unknown. */
function readUnit(text: string): Unit | string {
  const total = { size: 1, energy: 0, length: 0 };
  for (let rest = text; rest !== ""; ) {
    const [whole, operator, name, exponent = "1"] = FACTOR.exec(rest) ?? [];
    const unit = name === undefined ? undefined : UNITS.get(name);
    if (whole === undefined || !unit) return name ?? text;
    const power = Number(exponent) * (operator === "/" ? -1 : 1);
    for (let k = 0; k < Math.abs(power); k++) total.size = power > 0 ? total.size * unit.size : total.size / unit.size;
    total.energy += power * unit.energy;
    total.length += power * unit.length;
    rest = rest.slice(whole.length);
  }
  return total;
}

function parseUnit(text: string, expected: readonly DimensionName[]): Unit {
  const unit = readUnit(text);
  if (typeof unit !== "string") return unit;
  if (/^MeV$/i.test(unit))
    throw new UnitError(
      `has the unit "${unit}", whose capital M means a million. For a thousandth of an eV, write "meV".`,
    );
  throw new UnitError(`has the unknown unit "${unit === "cm" ? text : unit}". ${unitAdvice(unit, text, expected)}`);
}

/** That of the unit of a quantity. Undefined if it has none that we know, or only "au". */
export function dimensionIn(text: string): Dimension | undefined {
  const written = spellUnit(splitQuantity(text)?.unit ?? "");
  const unit = written && readUnit(written);
  return typeof unit === "string" ? undefined : unit;
}

/** Splits "0.5 fs" into its number and its unit, which may be empty. Undefined if it does not start with a number. */
export function splitQuantity(text: string): { value: number; unit: string } | undefined {
  const [whole, sign, power, mantissa = "1", exponent = power ?? "0", unit = ""] = QUANTITY.exec(retyped(text)) ?? [];
  return whole === undefined
    ? undefined
    : { value: Number(`${sign}${mantissa.replace(/[ _]/g, "")}e${exponent}`), unit };
}

/** A comma among digits means a fraction to some and thousands to others. */
export function commaProblem(text: string): string | undefined {
  if (!/^,\d/.test(splitQuantity(text)?.unit ?? "")) return undefined;
  return `is "${text}", which has a comma. Write decimals with a point, and thousands with no comma.`;
}

/** The value in atomic units. With no `expected` dimension, any unit will do. `others` are less usual ones. */
export function parseQuantity(text: string, expected?: DimensionName, others: readonly DimensionName[] = []): number {
  const { example } = DIMENSIONS[expected ?? "energy"];
  const quantity = splitQuantity(text);
  if (!quantity)
    throw new UnitError(`is "${text}", which is not a number. Write a number, or one with a unit: ${example}.`);
  const comma = commaProblem(text);
  if (comma) throw new UnitError(comma);
  let { value } = quantity;
  const unit = spellUnit(quantity.unit);
  if (unit !== "" && unit !== "au") {
    const allowed = expected ? [expected, ...others] : [];
    const { size } = parseUnit(unit, allowed);
    if (!fitsKey(unit, allowed)) {
      throw new UnitError(
        expected === "pure number"
          ? `is a pure number. Remove the unit "${quantity.unit}".`
          : `needs a unit of ${expected}, and "${quantity.unit}" is not one. Write it like "${example}", or as a bare number in atomic units.`,
      );
    }
    value *= size;
  }
  if (!Number.isFinite(value)) throw new UnitError(`is "${text}", which is too large. Write a finite number.`);
  return value;
}
