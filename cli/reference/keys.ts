/** Describes the keys of a declaration, for `diabat list` and the manual. */
import * as z from "zod";
import { brief } from "../../core/job/errors.js";
import { isMap } from "../../core/job/fields.js";
import { formsOf, layersOf } from "../../core/job/forms.js";

export interface Key {
  /** As `--set` has it, with N for a place in a list and NAME for a name of the user's. */
  readonly path: string;
  readonly kind: string;
  /** As a job file would give it. */
  readonly default: string | undefined;
  readonly isRequired: boolean;
  readonly description: string;
}

const metaOf = (declaration: z.core.$ZodType): z.core.GlobalMeta =>
  Object.assign(
    {},
    ...layersOf(declaration)
      .toReversed()
      .map((layer) => z.globalRegistry.get(layer)),
  );

const BOUNDS: Readonly<Record<string, string>> = { positive: " > 0", "not negative": " ≥ 0" };

function numberKind({ format, minValue, maxValue }: z.ZodNumber): string {
  const [least, most] = [minValue, maxValue].map((bound) =>
    bound !== null && Math.abs(bound) < 1e15 ? bound : undefined,
  );
  const range = least === undefined ? "" : most === undefined ? ` ≥ ${least}` : `, ${least} to ${most}`;
  return `${format?.includes("int") ? "whole number" : "number"}${range}`;
}

function kindOf(declaration: z.core.$ZodType): string {
  const { kind, dimension, sign } = metaOf(declaration);
  if (typeof kind === "string") return kind;
  if (dimension)
    return `${dimension === "any" ? "number, any unit" : dimension === "pure number" ? "number" : dimension}${BOUNDS[`${sign}`] ?? ""}`;
  const [form] = layersOf(declaration).slice(-1);
  if (form instanceof z.ZodUnion) return [...new Set(form.options.map(kindOf))].join(" | ");
  if (form instanceof z.ZodEnum) return form.options.join(" | ");
  if (form instanceof z.ZodLiteral) return [...form.values].join(" | ");
  if (form instanceof z.ZodNumber) return numberKind(form);
  if (form instanceof z.ZodBoolean) return "true | false";
  if (form instanceof z.ZodString) return "text";
  if (form instanceof z.ZodArray) return `[${kindOf(form.element) || "..."}]`;
  if (form instanceof z.ZodTuple) return `[${form.def.items.map(kindOf).join(", ")}]`;
  if (form instanceof z.ZodRecord) return `{NAME: ${kindOf(form.valueType)}}`;
  return form instanceof z.ZodObject ? "map" : "";
}

function written(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(written).join(", ")}]`;
  if (!isMap(value)) return typeof value === "number" && !Number.isInteger(value) ? brief(value, 7) : String(value);
  const entries = Object.entries(value).flatMap(([key, part]) =>
    part === undefined ? [] : `${key}: ${written(part)}`,
  );
  return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
}

/** What stands for a key that is left out: as it was declared if it has a unit there, or else as it is filled in. */
export function defaultOf(field: z.core.$ZodType): unknown {
  const declared = layersOf(field).find((layer) => layer instanceof z.ZodPrefault)?.def.defaultValue;
  return typeof declared === "string" ? declared : z.safeParse(field, undefined).data;
}

/** Each key is followed by those inside it. */
export function describeKeys(declaration: z.core.$ZodType, prefix = ""): Key[] {
  const keys = formsOf(declaration).flatMap((form): Key[] => {
    if (form instanceof z.ZodArray) return describeKeys(form.element, `${prefix}N.`);
    if (form instanceof z.ZodRecord) return describeKeys(form.valueType, `${prefix}NAME.`);
    if (!(form instanceof z.ZodObject)) return [];
    return Object.entries<z.ZodType>(form.shape).flatMap(([name, field]) => {
      if (formsOf(field).every((inner) => inner instanceof z.ZodUndefined)) return [];
      const fallback = defaultOf(field);
      const key = {
        path: `${prefix}${name}`,
        kind: kindOf(field),
        default: fallback === undefined ? undefined : written(fallback),
        isRequired: !field.safeParse(undefined).success,
        description: metaOf(field).description ?? "",
      };
      return [key, ...describeKeys(field, `${key.path}.`)];
    });
  });
  // Two forms of one value may have a key in common.
  return keys.filter(({ path }, k) => keys.findIndex((key) => key.path === path) === k);
}
