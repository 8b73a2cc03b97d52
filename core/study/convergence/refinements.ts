/** The ways in which a job can be made finer, as its declarations mark them with `refinable`. */

import * as z from "zod";
import type { Job } from "../../dynamics/method.js";
import { type GridAxis, spacingOf } from "../../dynamics/ranges.js";
import type { Path } from "../../job/errors.js";
import { isMap, type Refining, refiningOf } from "../../job/fields.js";
import { declarationsAt, formsOf } from "../../job/forms.js";
import { jobDeclaration } from "../../job/schema.js";
import { MODELS } from "../../models/catalogue/registry.js";
import { builtInDeclaration, typedDeclaration } from "../../models/declaration.js";

export interface Refinement {
  /** Such as "time.step halved". */
  readonly name: string;
  readonly changes: readonly { readonly path: Path; readonly value: unknown }[];
}

const scaledBy =
  (factor: number) =>
  (value: unknown): unknown =>
    isMap(value)
      ? Object.fromEntries(Object.entries(value).map(([key, part]) => [key, factor * Number(part)]))
      : factor * Number(value);

const onAxis =
  (change: (axis: GridAxis) => Partial<GridAxis>) =>
  (axis: unknown): unknown => ({ ...(axis as GridAxis), ...change(axis as GridAxis) });

/** Each keeps the points of a grid among those of the finer one, so that results on them can be compared. */
const WAYS: Record<Refining, Record<string, (value: unknown) => unknown>> = {
  double: { doubled: scaledBy(2) },
  halve: { halved: scaledBy(0.5) },
  range: { "twice as dense": onAxis(({ points }) => ({ points: 2 * points - 1 })) },
  axis: {
    "twice as dense": onAxis(({ points }) => ({ points: 2 * points })),
    "twice as wide": onAxis((axis) => {
      const more = Math.ceil(axis.points / 2);
      return {
        from: axis.from - more * spacingOf(axis),
        to: axis.to + more * spacingOf(axis),
        points: axis.points + 2 * more,
      };
    }),
  },
};

function marked(
  declaration: z.core.$ZodType,
  value: unknown,
  path: Path,
): { path: Path; value: unknown; how: Refining }[] {
  // One bead is classical mechanics, and no modes are no bath: those are choices, and not approximations to refine.
  const how = refiningOf(declaration);
  if (how)
    return value === undefined || value === 0 || (value === 1 && path.includes("beads")) ? [] : [{ path, value, how }];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, part]) => {
    const place = Array.isArray(value) ? Number(key) : key;
    return declarationsAt(formsOf(declaration), place).flatMap((inner) => marked(inner, part, [...path, place]));
  });
}

/** The paths are in the current spelling. Like keys in a list, such as the modes of every bath, are refined together. */
export function refinementsOf(job: Job): Refinement[] {
  const { spec, method, options } = job;
  const isIdle = (path: Path): boolean =>
    job.method.takes.continuum === true &&
    ["modes", "highest"].includes(String(path.at(-1))) &&
    path.slice(-2).join() !== "formula,highest";
  const builtIn = MODELS.find(({ name }) => name === spec.model.name);
  const found = [
    ...marked(jobDeclaration, { time: spec.time }, []),
    ...marked(
      builtIn ? z.object({ ...builtInDeclaration.shape, parameters: builtIn.parameters }) : typedDeclaration,
      spec.model,
      ["model"],
    ),
    ...marked(method.options, options, ["method"]),
  ];
  const refinements = new Map<string, Refinement["changes"]>();
  for (const { path, value, how } of found.filter(({ path }) => !isIdle(path))) {
    for (const [way, change] of Object.entries(WAYS[how])) {
      const name = `${path.filter((key) => typeof key === "string").join(".")} ${way}`;
      refinements.set(name, [...(refinements.get(name) ?? []), { path, value: change(value) }]);
    }
  }
  return [...refinements].map(([name, changes]) => ({ name, changes }));
}
