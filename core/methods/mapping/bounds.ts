/** Where a trajectory stops for good: because it has scattered, or because it is running away. */

import * as z from "zod";
import { JobError } from "../../job/errors.js";
import { mustBe, quantity, section } from "../../job/fields.js";
import { anyOf } from "../../kernel/algebra.js";
import type { Mask } from "../../kernel/values.js";
import { placeOfCoordinate } from "../../models/coordinates.js";
import type { Model } from "../../models/model.js";
import type { Nuclei } from "../../models/nuclear/system.js";

const limits = section("a bound", { below: quantity("length").optional(), above: quantity("length").optional() });

export const boundsOption = z
  .record(z.string(), limits, { error: mustBe("a map such as { x: { below: -2, above: 20 } }") })
  .optional()
  .describe("{ x: { below, above } }: a trajectory that moves outward beyond these stops, and keeps its last values");

export type Bounds = z.output<typeof boundsOption>;

/** Undefined if there are no bounds. */
export function escapeTest({ coordinates }: Model, bounds: Bounds): ((nuclei: Nuclei) => Mask) | undefined {
  const names = coordinates.map(({ name }) => name);
  const tests = Object.entries(bounds ?? {}).flatMap(([name, { below, above }]) => {
    const path = ["method", "stop-outside", name];
    const k = placeOfCoordinate(names, name, path);
    if (below !== undefined && above !== undefined && below >= above) {
      throw new JobError(path, "leaves no room between its bounds. Make below less than above.");
    }
    const beyond = (bound: number | undefined, sign: number): ((nuclei: Nuclei) => Mask)[] =>
      bound === undefined
        ? []
        : [
            ({ position, momentum }) =>
              position[k].sub(bound).mul(sign).greaterThan(0).and(momentum[k].mul(sign).greaterThan(0)),
          ];
    return [...beyond(below, -1), ...beyond(above, 1)];
  });
  return tests.length > 0 ? (nuclei) => anyOf(tests.map((test) => test(nuclei))) : undefined;
}
