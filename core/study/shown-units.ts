/** The units in which results are given: atomic ones, except where the job has chosen others. */
import type { Dimension } from "../dynamics/results.js";
import { DIMENSIONS, isSame } from "../job/dimensions.js";
import { dimensionIn, parseQuantity } from "../job/units.js";

type Base = keyof Dimension;

/** Such as `{ time: "fs" }`. */
export type UnitChoice = Readonly<Partial<Record<Base, string>>>;

export interface Unit {
  /** Such as "1/fs". It is "1" for a pure number, and null where the dimension is not known. */
  readonly name: string | null;
  /** In atomic units. */
  readonly size: number;
  /** Whether none of the chosen units went into it. */
  readonly isAtomic: boolean;
}

const ATOMIC: Record<Base, Record<string, number>> = {
  energy: { hartree: 1 },
  length: { bohr: 1 },
  time: { hbar: 1, hartree: -1 },
  momentum: { hbar: 1, bohr: -1 },
  mass: { me: 1 },
};

/** What the unit of a quantity such as "2 fs" measures, if that is one of the dimensions that results are made of. */
export function baseOf(quantity: string): Base | undefined {
  const dimension = dimensionIn(quantity);
  return dimension && (Object.keys(ATOMIC) as Base[]).find((base) => isSame(DIMENSIONS[base], dimension));
}

function productOf(powers: ReadonlyMap<string, number>): string {
  const factors = [...powers].filter(([, power]) => power !== 0);
  if (factors.length === 1 && factors[0][1] === 1) return factors[0][0];
  const [above, below] = [1, -1].map((sign) =>
    factors
      .filter(([, power]) => sign * power > 0)
      .map(([name, power]) => `${/\W/.test(name) ? `(${name})` : name}${sign * power === 1 ? "" : `^${sign * power}`}`),
  );
  return [above.join("*") || "1", ...below].join("/");
}

/** For the whole and half powers that dimensions have. */
function raised(size: number, power: number): number {
  if (power < 0) return 1 / raised(size, -power);
  return power >= 1 ? size * raised(size, power - 1) : power > 0 ? Math.sqrt(size) : 1;
}

export function unitOf(dimension: Dimension | null | undefined, choice: UnitChoice = {}): Unit {
  if (!dimension) return { name: null, size: 1, isAtomic: true };
  const powers = new Map<string, number>();
  let [size, isAtomic] = [1, true];
  for (const [base, power] of Object.entries(dimension) as [Base, number][]) {
    const chosen = power === 0 ? undefined : choice[base];
    for (const [name, own] of Object.entries(chosen ? { [chosen]: 1 } : ATOMIC[base]))
      powers.set(name, (powers.get(name) ?? 0) + own * power);
    if (chosen) [size, isAtomic] = [size * raised(parseQuantity(`1 ${chosen}`), power), false];
  }
  return { name: productOf(powers), size, isAtomic };
}

/** A place on an axis. Thirteen digits turn 10 fs back into 10, and not into 10.000000000000002. */
export const placeIn = ({ size }: Unit, value: number): number =>
  size === 1 ? value : Number((value / size).toPrecision(13));

const AXES = new Map<string, Dimension | null>([
  ["time", { time: 1 }],
  ["step", { time: 1 }],
  ["position", { length: 1 }],
  ["solvent", { length: 1 }],
  ["momentum", { momentum: 1 }],
  ["energy", { energy: 1 }],
  ["frequency", { energy: 1 }],
  ["variable", null],
  ["second-variable", null],
  ["bin", null],
]);

/**
 * Of an own axis of a result that has the dimension `whole`. Null for the values of a user's formula, and undefined for
 * counts, names and pure numbers.
 */
export function axisDimension(name: string, whole?: Dimension | null): Dimension | null | undefined {
  // A distribution is a density over its bins.
  if (name === "bin" && whole) return Object.fromEntries(Object.entries(whole).map(([base, power]) => [base, -power]));
  return AXES.get(name.replace(/^(position|momentum)-.*/s, "$1"));
}
