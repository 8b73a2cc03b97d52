/**
 * Keys that name a file. Before a job is resolved, each such name is replaced by the numbers in the file, with no trace
 * of its name or layout. So a worker needs no files, and a job changes when those numbers do, and only then.
 */
import * as z from "zod";
import type { DimensionName } from "./dimensions.js";
import type { Path } from "./errors.js";
import { mustBe } from "./fields.js";
import { declarationsAt, formsOf, layersOf } from "./forms.js";
import { retyped } from "./typography.js";
import { parseQuantity, spellUnit, splitQuantity, UnitError } from "./units.js";

/** library/data-files/formats.ts has the reader of each. */
export type Format = "columns" | "matrix" | "atoms" | "vibrations" | "sharc-lvc" | "mctdh" | "wham";

export interface NamedFile {
  readonly format: Format;
  readonly name: string;
  /** The key that it is the value of. */
  readonly path: Path;
  /** Where the job holds the name: at `path`, or under `scan`. */
  readonly source: Path;
}

/** The key of a file in this format. Its value is what the reader makes of the file. */
export function fileOf<Content>(format: Format, content: z.ZodType<Content>): z.ZodType<Content> {
  return z
    .unknown()
    .transform((input, context) => {
      if (typeof input !== "object" || input === null) {
        const isUnread = typeof input === "string";
        context.addIssue(isUnread ? "names a file, and none is read here." : mustBe("the name of a file")({ input }));
        return z.NEVER;
      }
      const { data, error } = content.safeParse(input);
      if (!error) return data;
      const [{ path, message }] = error.issues;
      context.addIssue({ code: "custom", path, message });
      return z.NEVER;
    })
    .meta({ kind: "file", reader: format });
}

export type Rows = readonly (readonly number[])[];

/** Checked by hand, since there may be a million numbers. */
export const numberRows = z.custom<Rows>(
  (rows) => Array.isArray(rows) && rows.every((row) => Array.isArray(row) && row.every(Number.isFinite)),
  { error: mustBe("a list of rows of numbers") },
);

/** One or more rows, equally long. A JobError at `[...path, k]` is shown at the line of row k in the file. */
export const columnsFile = fileOf(
  "columns",
  numberRows.refine((rows) => rows.length > 0 && rows.every(({ length }) => length > 0 && length === rows[0].length), {
    error: "must be the name of a file, or a list of rows that are equally long.",
  }),
);

export const matrixFile = fileOf(
  "matrix",
  numberRows.refine((rows) => rows.length > 0 && rows.every(({ length }) => length === rows.length), {
    error: "must be the name of a file, or the rows of a square matrix.",
  }),
);

/** The unit of a file's numbers, such as `cm^-1` or `au`, in our own spelling. */
export function unitOf(dimension?: DimensionName): z.ZodType<string> {
  const error = mustBe("a unit, such as cm^-1, eV, angstrom or au");
  return z
    .string({ error })
    .transform((written, context) => {
      const unit = spellUnit(retyped(written));
      try {
        if (unit === "" || splitQuantity(unit)) throw new UnitError(error({ input: written }));
        parseQuantity(`1 ${unit}`, dimension);
      } catch (fault) {
        if (!(fault instanceof UnitError)) throw fault;
        context.addIssue(fault.message.replace(/ Write it like .*/, "").replace("Convert the number to", "Use"));
      }
      return unit;
    })
    .meta({ kind: dimension ? `unit of ${dimension}` : "unit" });
}

/** In atomic units. */
export const sizeOfUnit = (unit: string): number => parseQuantity(`1 ${unit}`);

export const formatOf = (declaration: z.core.$ZodType): Format | undefined =>
  layersOf(declaration)
    .map((layer) => z.globalRegistry.get(layer)?.reader as Format | undefined)
    .find(Boolean);

/** The files that `value` names, which has these declarations and is in our own spelling. */
export function filesUnder(
  declarations: readonly z.core.$ZodType[],
  value: unknown,
  path: Path,
  source: Path,
): NamedFile[] {
  if (typeof value === "string") {
    const format = declarations.map(formatOf).find(Boolean);
    return format ? [{ format, name: value, path, source }] : [];
  }
  if (typeof value !== "object" || value === null || declarations.length === 0) return [];
  const forms = declarations.flatMap(formsOf);
  const entries: [string | number, unknown][] = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
  return entries.flatMap(([key, part]) =>
    typeof part === "number" ? [] : filesUnder(declarationsAt(forms, key), part, [...path, key], [...source, key]),
  );
}
