import * as z from "zod";
import { pointsOf, rounded } from "../dynamics/ranges.js";
import { isSame } from "../job/dimensions.js";
import { brief, JobError, type Path } from "../job/errors.js";
import { choice, integer, parse, quantity, section } from "../job/fields.js";
import { sizeOfUnit } from "../job/files.js";
import { formsOf } from "../job/forms.js";
import { valueAt } from "../job/paths.js";
import { MAX_POINTS } from "../job/scan.js";
import { respell } from "../job/spelling.js";
import { dimensionIn, spellUnit, splitQuantity } from "../job/units.js";
import { exp, log } from "../kernel/scalar.js";

export const scanRangeDeclaration = z.lazy(() =>
  section("a key of a range", {
    from: quantity(),
    to: quantity(),
    points: integer(2, MAX_POINTS).optional(),
    step: quantity().optional(),
    spacing: choice(["even", "log"]).default("even"),
  }).refine(
    ({ points, step, spacing }) => (points === undefined) !== (step === undefined) && (spacing === "even" || points),
    {
      error: "needs either points or step, as in { from: 10, to: 30, points: 5 }. A log spacing needs points.",
    },
  ),
);

/** The unit of the values. The ends and the step may have different ones of one dimension, and 0 needs none. */
function unitOfRange(written: unknown, path: Path): string {
  const given = ["from", "to", "step"].flatMap((key) => {
    const text = `${valueAt(written, [key])}`;
    const { value = 0, unit = "" } = splitQuantity(text) ?? {};
    return value === 0 && unit === "" ? [] : [{ key, unit: spellUnit(unit), dimension: dimensionIn(text) }];
  });
  const [first] = given;
  const isLike = ({ dimension }: (typeof given)[number]): boolean =>
    dimension && first.dimension ? isSame(dimension, first.dimension) : dimension === first.dimension;
  const odd = given.find((each) => !isLike(each));
  if (odd)
    throw new JobError(
      [...path, odd.key],
      `does not have the kind of unit that ${first.key} has. Give both a unit of one kind.`,
    );
  return first?.unit ?? "";
}

export function valuesInRange(typed: unknown, path: Path): (number | string)[] {
  const written = respell(formsOf(scanRangeDeclaration), typed, path);
  const { from, to, step = 0, spacing, points: given } = parse(scanRangeDeclaration, written, path);
  const steps = Math.abs((to - from) / step);
  if (!given && !(Math.abs(steps - Math.round(steps)) < 1e-6 && steps > 0.5 && steps < MAX_POINTS))
    throw new JobError(
      [...path, "step"],
      `goes ${brief(steps, 6)} times into the range. Make that a whole number under ${MAX_POINTS}, or give points.`,
    );
  if (spacing === "log" && !(from / to > 0 && Number.isFinite(from / to)))
    throw new JobError([...path, "spacing"], "is log, which needs ends of one sign, and neither 0.");
  const unit = unitOfRange(written, path);
  const [points, size] = [given ?? Math.round(steps) + 1, sizeOfUnit(unit)];
  const ends = { from: rounded(from / size, 15), to: rounded(to / size, 15) };
  const values =
    spacing === "log"
      ? pointsOf({ from: 0, to: log(to / from), points }).map((power) => ends.from * exp(power))
      : pointsOf({ ...ends, points });
  // What is left of a 0 between ends of opposite sign is rounding too.
  const tidy = (value: number): number =>
    spacing === "even" && Math.abs(value) < 1e-13 * Math.abs(ends.from) ? 0 : rounded(value, 14);
  return values.map((value) => (unit ? `${tidy(value)} ${unit}` : tidy(value)));
}
