import { type Formula, FormulaError } from "../formulas/formula.js";
import type { FormulaFunction } from "../formulas/functions.js";
import { parseFormula } from "../formulas/parser.js";
import { JobError } from "../job/errors.js";
import { namesTo, quantity } from "../job/fields.js";
import type { Atoms } from "../job/molecules.js";
import { ownWord } from "../job/typography.js";
import type { Coordinate } from "./model.js";

const AXES = ["x", "y", "z"];

export const massesDeclaration = namesTo(quantity("mass", "positive"), "{ H: 2.014 amu, 0: 18 amu }");

/** x0, y0, z0, x1 and so on. `masses` go by element, or by the number of an atom, which comes first. */
export function coordinatesOfAtoms(
  { symbols, masses: own }: Atoms,
  masses: Readonly<Record<string, number>> = {},
): Coordinate[] {
  const elements = [...new Set(symbols)];
  const given = new Map(Object.entries(masses).map(([key, mass]) => [ownWord(key, elements) ?? key, mass]));
  const unknown = [...given.keys()].find(
    (key) => !elements.includes(key) && !(`${Number(key)}` === key && symbols[Number(key)]),
  );
  if (unknown !== undefined) {
    const remedy = `Give one of ${elements.join(", ")}, or the number of an atom from 0 to ${symbols.length - 1}.`;
    throw new JobError(["model", "masses", unknown], `is not among the atoms. ${remedy}`);
  }
  return symbols.flatMap((symbol, n) =>
    AXES.map((axis) => ({ name: `${axis}${n}`, mass: given.get(`${n}`) ?? given.get(symbol) ?? own[n] })),
  );
}

/** The families x, y and z. */
export function familiesOfAtoms(count: number): [string, Formula[]][] {
  return AXES.map((axis) => [axis, Array.from({ length: count }, (_, n) => ({ kind: "name", name: `${axis}${n}` }))]);
}

/** Three components, as text. */
type Arrow = readonly string[];
const arrow = (from: number, to: number): Arrow => AXES.map((axis) => `(${axis}${to} - ${axis}${from})`);
const dot = (a: Arrow, b: Arrow): string => `(${a.map((part, k) => `${part} * ${b[k]}`).join(" + ")})`;
const length = (a: Arrow): string => `sqrt(${a.map((part) => `${part}^2`).join(" + ")})`;
const cross = (a: Arrow, b: Arrow): Arrow =>
  AXES.map((_, k) => `(${a[(k + 1) % 3]} * ${b[(k + 2) % 3]} - ${a[(k + 2) % 3]} * ${b[(k + 1) % 3]})`);

/** In radians. A dihedral is 0 for cis, and positive if the far bond is turned clockwise as seen from the near one. */
const GEOMETRY: Record<string, (...atoms: number[]) => string> = {
  distance: (i, j) => length(arrow(i, j)),
  angle: (i, j, k) => `atan2(${length(cross(arrow(j, i), arrow(j, k)))}, ${dot(arrow(j, i), arrow(j, k))})`,
  dihedral(i, j, k, l) {
    const [near, axis, far] = [arrow(i, j), arrow(j, k), arrow(k, l)];
    return `atan2(${length(axis)} * ${dot(near, cross(axis, far))}, ${dot(cross(near, axis), cross(axis, far))})`;
  },
};

export function functionsOfAtoms(count: number): [string, FormulaFunction][] {
  return Object.entries(GEOMETRY).map(([name, textOf]) => {
    const build: FormulaFunction["build"] = (operands, wholeNumber) => {
      const atoms = operands.map(wholeNumber);
      if (atoms.some((n) => n < 0 || n >= count) || new Set(atoms).size < atoms.length)
        throw new FormulaError(
          `has ${name}(${atoms.join(", ")}). Give different atoms, counted from 0 to ${count - 1}.`,
        );
      return parseFormula(
        textOf(...atoms),
        atoms.flatMap((n) => AXES.map((axis) => `${axis}${n}`)),
      );
    };
    return [name, { arity: textOf.length, build }];
  });
}
