/** Windows that another program has sampled, in the files that Grossfield's WHAM reads. */
import * as z from "zod";
import { checkMemory } from "../../../../dynamics/memory-limit.js";
import { type Bins, intervalDeclaration } from "../../../../dynamics/ranges.js";
import type { Window } from "../../../../estimators/umbrella/samples.js";
import { JobError, plural } from "../../../../job/errors.js";
import { flag, integer, list, mustBe, section } from "../../../../job/fields.js";
import { fileOf, numberRows, sizeOfUnit, unitOf } from "../../../../job/files.js";

const error = mustBe("the name of a file, or what diabat has made of one");

/** For each line of the metadata its numbers, and the columns of its series that follow the time. */
const content = z
  .array(z.strictObject({ numbers: z.array(z.number({ error }), { error }), columns: numberRows }, { error }), {
    error,
  })
  .min(1, { error });

export type SeriesContent = z.output<typeof content>;

export const seriesDeclaration = section("a key of series", {
  file: fileOf("wham", content).describe(
    "The metadata file, with a line for each window: the path of its series, its centre and its spring",
  ),
  units: list(unitOf()).describe(
    "Of each variable, and then of the energy in the springs, such as [angstrom, kcal/mol]",
  ),
  bins: list(
    intervalDeclaration(
      "the bins of a variable",
      undefined,
      ["The lower edge of the first bin", "The upper edge of the last bin"],
      {
        bins: integer(2, 10_000).describe("The number of bins"),
        periodic: flag().default(false).describe("Whether the variable repeats with this range, as an angle does"),
      },
    ),
  )
    .refine(({ length }) => length === 1 || length === 2, {
      error: "needs one range for each of one or two variables.",
    })
    .describe("For each variable"),
  discard: integer(0).default(0).describe("The rows at the start of each series that are left out"),
  blocks: integer(2, 100).default(8).describe("Each series is cut into this many, from which the error bars come"),
});

export type SeriesSpec = z.output<typeof seriesDeclaration>;
export type VariableBins = Bins & { readonly periodic: boolean };

/** In atomic units. */
export interface SampledWindow extends Window {
  /** The samples of each variable. */
  readonly columns: readonly Float64Array[];
}

const PATH = ["method", "series"];
const FEWEST_IN_BLOCK = 4;

export function windowsOf({ file, units, bins, discard, blocks }: SeriesSpec): SampledWindow[] {
  const variables = bins.length;
  if (units.length !== variables + 1 || !unitOf("energy").safeParse(units[variables]).success)
    throw new JobError(
      [...PATH, "units"],
      `needs a unit for ${variables === 1 ? "the variable" : "each of the two variables"}, and then one of energy, as in [${"degree, ".repeat(variables)}kcal/mol].`,
    );
  checkMemory(file.length * bins.reduce((cells, each) => cells * each.bins, 1), [...PATH, "bins"], "Use fewer bins.");
  const sizes = units.map(sizeOfUnit);
  return file.map(({ numbers, columns }, k) => {
    const refuse = (problem: string): never => {
      throw new JobError([...PATH, "file", k], problem);
    };
    const layout = variables === 1 ? "path, centre and spring" : "path, two centres and two springs";
    if (numbers.length < 2 * variables) refuse(`has ${plural(numbers.length, "number")}. Give the ${layout}.`);
    // One more is a correlation time, which the blocks stand in for.
    if (numbers.length > 2 * variables + 1)
      refuse(
        `has more than the ${layout}, and a correlation time. Windows cannot have temperatures of their own: remove that column${variables === 1 ? ", or give bins for a second variable" : ""}.`,
      );
    if (columns.length < variables) refuse("names a series with one variable after the time. Give both.");
    const spring = numbers
      .slice(variables, 2 * variables)
      .map((value, v) => (value * sizes[variables]) / (sizes[v] * sizes[v]));
    if (spring.some((value) => value < 0)) refuse("has a spring below 0. Check the order of its columns.");
    const kept = columns
      .slice(0, variables)
      .map((values, v) => Float64Array.from(values.slice(discard), (x) => x * sizes[v]));
    if (kept.some(({ length }) => length < FEWEST_IN_BLOCK * blocks || length !== kept[0].length))
      refuse(
        `names a series that leaves ${plural(kept[0].length, "sample")} for ${blocks} blocks. Sample for longer, or lower method.series.discard or blocks.`,
      );
    return { centre: numbers.slice(0, variables).map((value, v) => value * sizes[v]), spring, columns: kept };
  });
}

/** From `centre` to `x`, by the shortest way round if the variable is periodic. */
export function offsetOf(x: number, centre: number, { from, to, periodic }: VariableBins): number {
  return periodic ? x - centre - (to - from) * Math.round((x - centre) / (to - from)) : x - centre;
}

/** The bin of each sample, with the last variable running fastest. It is -1 outside the range. */
export function binsOf({ columns }: SampledWindow, ranges: readonly VariableBins[]): Int32Array {
  return Int32Array.from(columns[0], (_, sample) =>
    ranges.reduce((cell, { from, to, bins, periodic }, v) => {
      const place = Math.floor(((columns[v][sample] - from) / (to - from)) * bins);
      const bin = periodic ? place - bins * Math.floor(place / bins) : place;
      return cell >= 0 && bin >= 0 && bin < bins ? cell * bins + bin : -1;
    }, 0),
  );
}
