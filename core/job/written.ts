/** The values of a job as they were typed, each with what its declaration says. Parsing keeps numbers, and drops units. */
import * as z from "zod";
import type { Dimension, DimensionName } from "./dimensions.js";
import type { Path } from "./errors.js";
import { declarationsAt, formsOf, layersOf, wordsOf } from "./forms.js";
import { dimensionIn, parseQuantity, splitQuantity, UnitError } from "./units.js";

export interface Leaf {
  readonly path: Path;
  readonly written: string | number;
  readonly declarations: readonly z.core.$ZodType[];
}

/** The first bare numbers of a long list, such as that of the modes of a bath, stand for the rest. */
const MOST_NUMBERS = 200;

/** `value` is in our own spelling. */
export function leavesOf(declarations: readonly z.core.$ZodType[], value: unknown, path: Path): Leaf[] {
  if (typeof value === "string" || typeof value === "number") return [{ path, written: value, declarations }];
  if (typeof value !== "object" || value === null) return [];
  if (declarations.some((declaration) => marksOf(declaration).kind === "file")) return [];
  const forms = declarations.flatMap(formsOf);
  const entries: [string | number, unknown][] = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
  return entries
    .filter(([key, part]) => !(typeof part === "number" && Number(key) >= MOST_NUMBERS))
    .flatMap(([key, part]) => leavesOf(declarationsAt(forms, key), part, [...path, key]));
}

/** A long list has one declaration for all its values, and every point of a scan has the same ones. */
const knownMarks = new WeakMap<z.core.$ZodType, z.core.GlobalMeta>();

function marksOf(declaration: z.core.$ZodType): z.core.GlobalMeta {
  const inside = (layer: z.core.$ZodType): unknown[] => [
    z.globalRegistry.get(layer),
    ...(layer instanceof z.ZodUnion ? layer.options.map(marksOf) : []),
  ];
  const marks = knownMarks.get(declaration) ?? Object.assign({}, ...layersOf(declaration).flatMap(inside).reverse());
  knownMarks.set(declaration, marks);
  return marks;
}

/** What `meta` has marked the leaf with, in any of its forms. */
export function markOf({ declarations }: Leaf, key: string): unknown {
  return declarations.map((declaration) => marksOf(declaration)[key]).find((mark) => mark !== undefined);
}

/** Whether it is the user's own text, such as a formula, and no quantity or word of ours. */
export function isText(leaf: Leaf): leaf is Leaf & { written: string } {
  const forms = leaf.declarations.flatMap(formsOf);
  const isOurs = markOf(leaf, "dimension") !== undefined || wordsOf(forms).includes(String(leaf.written));
  return typeof leaf.written === "string" && !isOurs && forms.some((form) => form instanceof z.ZodString);
}

export interface WrittenQuantity extends Leaf {
  /** In atomic units. */
  readonly value: number;
  /** Empty for a bare number. */
  readonly unit: string;
  /** That of the unit. Undefined for a bare number, and for "au". */
  readonly dimension: Dimension | undefined;
  /** That of the key, if it has one. */
  readonly declared: DimensionName | undefined;
}

/** None if the leaf is no quantity. */
export function quantityIn(leaf: Leaf, declared = markOf(leaf, "dimension")): WrittenQuantity[] {
  const { written } = leaf;
  if (declared === undefined) return [];
  const own = { ...leaf, declared: declared === "any" ? undefined : (declared as DimensionName) };
  if (typeof written === "number") return [{ ...own, value: written, unit: "", dimension: undefined }];
  try {
    return [
      {
        ...own,
        value: parseQuantity(written),
        unit: splitQuantity(written)?.unit ?? "",
        dimension: dimensionIn(written),
      },
    ];
  } catch (error) {
    if (error instanceof UnitError) return [];
    throw error;
  }
}
