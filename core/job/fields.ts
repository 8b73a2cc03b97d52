/** The building blocks of declarations. One declaration gives validation, its messages, defaults and help. */

import * as z from "zod";
import type { DimensionName } from "./dimensions.js";
import { JobError, type Path, suggest } from "./errors.js";
import { formsOf, layersOf } from "./forms.js";
import { respell } from "./spelling.js";
import { commaProblem, parseQuantity, UnitError } from "./units.js";

// A job is parsed once, so zod would spend longer generating code for it than running that code saves.
z.config({ jitless: true });

const SIGN_RULES = {
  any: { holds: (): boolean => true, wording: "" },
  positive: { holds: (value: number): boolean => value > 0, wording: "must be greater than 0." },
  "not negative": { holds: (value: number): boolean => value >= 0, wording: "must be 0 or more." },
};

type Issue = z.core.$ZodRawIssue;

const shown = (input: unknown): string =>
  input === null ? "empty" : Array.isArray(input) ? "a list" : typeof input === "object" ? "a map" : quoted(input);
const quoted = (input: unknown): string => (typeof input === "string" ? `"${input}"` : String(input));

/** The message for a value that is absent or is not `wanted`. */
export function mustBe(wanted: string): (issue: { readonly input?: unknown }) => string {
  return ({ input }) => {
    if (input === undefined) return `is missing. Give ${wanted}.`;
    return (typeof input === "string" && commaProblem(input)) || `is ${shown(input)}, but must be ${wanted}.`;
  };
}

type Sign = keyof typeof SIGN_RULES;

/** Building a declaration is slow enough to show in the start-up time, and hundreds are alike. */
const quantities = new Map<string, z.ZodType<number>>();

/** A number in atomic units, or a string with a unit. The result is in atomic units. */
export function quantity(dimension?: DimensionName, sign: Sign = "any"): z.ZodType<number> {
  const declaration = quantities.get(`${dimension} ${sign}`) ?? declareQuantity(dimension, sign);
  quantities.set(`${dimension} ${sign}`, declaration);
  return declaration;
}

function declareQuantity(dimension: DimensionName | undefined, sign: Sign): z.ZodType<number> {
  const wanted = dimension === "pure number" ? "a finite number" : "a finite number, with or without a unit";
  return z
    .union([z.number(), z.string()], { error: mustBe(wanted) })
    .transform((input, context) => {
      try {
        const value = typeof input === "string" ? parseQuantity(input, dimension) : input;
        if (!SIGN_RULES[sign].holds(value)) throw new UnitError(`is ${quoted(input)}, but ${SIGN_RULES[sign].wording}`);
        // JSON cannot hold -0, and a job must mean the same after it has been sent to a worker.
        return value + 0;
      } catch (error) {
        if (!(error instanceof UnitError)) throw error;
        context.addIssue(error.message);
        return z.NEVER;
      }
    })
    .meta({ dimension: dimension ?? "any", sign });
}

export function integer(least: number, most = Number.MAX_SAFE_INTEGER): z.ZodNumber {
  const unbounded = most === Number.MAX_SAFE_INTEGER;
  const range = least < 0 ? "" : unbounded ? `, ${least} or more` : ` from ${least} to ${most}`;
  const error = mustBe(`a whole number${range}`);
  return z.number({ error }).int({ error }).min(least, { error }).max(most, { error });
}

export function flag(): z.ZodBoolean {
  return z.boolean({ error: mustBe("true or false") });
}

export function text(): z.ZodString {
  return z.string({ error: mustBe("text") });
}

export function choice<const Names extends readonly string[]>(names: Names): z.ZodEnum<{ [N in Names[number]]: N }> {
  const error = (issue: Issue): string =>
    typeof issue.input === "string"
      ? `cannot be "${issue.input}". ${suggest(issue.input, names)}`
      : mustBe(`one of ${names.join(", ")}`)(issue);
  return z.enum(names, { error });
}

export function list<Item extends z.ZodType>(item: Item): z.ZodArray<Item> {
  return z.array(item, { error: mustBe("a list in square brackets") });
}

/** A map whose keys are the user's own names. */
export function namesTo<Value>(value: z.ZodType<Value>, example: string): z.ZodType<Record<string, Value>> {
  return z.record(z.string(), value, { error: mustBe(`a map of names, such as ${example}`) });
}

/** A map with fixed keys. `owner` completes "x is not ...", as in "an option of fssh2". */
export function section<Shape extends z.ZodRawShape>(owner: string, shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape);
  const error = (issue: Issue): string =>
    issue.code === "unrecognized_keys"
      ? `is not ${owner}. ${suggest(issue.keys[0], keys) || "Remove it."}`
      : mustBe(`a map with the keys ${keys.join(", ")}`)(issue);
  return z.strictObject(shape, { error });
}

export function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * Validates the value found at `path`, in any spelling that `respell` understands. A misspelt key is reported ahead of the
 * missing key that it causes.
 */
export function parse<Output>(declaration: z.ZodType<Output>, value: unknown, path: Path): Output {
  const asWritten = declaration.safeParse(value);
  const outcome = asWritten.success ? asWritten : declaration.safeParse(respell(formsOf(declaration), value, path));
  if (outcome.success) return outcome.data;
  const { issues } = outcome.error;
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const key = issue.code === "unrecognized_keys" ? [issue.keys[0]] : [];
  throw new JobError([...path, ...(issue.path as Path), ...key], issue.message);
}

const laterOptions = new WeakSet<z.ZodType>();

/** Marks an option with a default that a method has gained since its release, so that saved work which lacks it is found. */
export function addedLater<Option extends z.ZodType>(option: Option): Option {
  laterOptions.add(option);
  return option;
}

export const isAddedLater = (option: z.ZodType): boolean => laterOptions.has(option);

const warningOptions = new WeakSet<z.ZodType>();

/** Marks an option that changes warnings and no number, so that saved work is found whatever its value. */
export function ofWarnings<Option extends z.ZodType>(option: Option): Option {
  warningOptions.add(option);
  return option;
}

export const isOfWarnings = (option: z.ZodType): boolean => warningOptions.has(option);

/** What an option needs of the job's other options, or of the job, to have any effect. */
export interface Condition {
  /** It follows "it needs". */
  readonly needs: string;
  holds(
    options: Readonly<Record<string, unknown>>,
    job: { readonly spec: Readonly<Record<string, unknown>>; readonly model: { readonly solvent?: unknown } },
  ): unknown;
}

const conditions = new WeakMap<z.core.$ZodType, Condition>();

/** Marks an option that belongs to one mode of its method, so that a job which sets it in vain is warned. */
export function onlyWith<Option extends z.ZodType>(needs: string, holds: Condition["holds"], option: Option): Option {
  conditions.set(option, { needs, holds });
  return option;
}

/** The same for an option that needs another to have this value. */
export const onlyIf = <Option extends z.ZodType>(key: string, value: string, option: Option): Option =>
  onlyWith(`${key}: ${value}`, (options) => options[key] === value, option);

export const conditionOf = (option: z.core.$ZodType): Condition | undefined => conditions.get(option);

/** A number to double or halve, a range of points, or the axis of a periodic grid. */
export type Refining = "double" | "halve" | "range" | "axis";

/** Marks a key that stands for a limit, which `diabat converge` then approaches. */
export function refinable<Field extends z.ZodType>(refine: Refining, field: Field): Field {
  return field.meta({ ...field.meta(), refine });
}

export function refiningOf(declaration: z.core.$ZodType): Refining | undefined {
  return layersOf(declaration)
    .map((layer) => z.globalRegistry.get(layer)?.refine as Refining | undefined)
    .find(Boolean);
}
