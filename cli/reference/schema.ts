/**
 * The JSON Schema of a job, for editors. A scan may supply any key and mix the options of methods, so the schema has two
 * layers: what each key may hold, always; and which keys must and may be there, for a job with no scan.
 */

import * as z from "zod";
import type { Method } from "../../core/dynamics/method.js";
import { aliasesOf } from "../../core/job/aliases.js";
import { isMap } from "../../core/job/fields.js";
import { jobDeclaration } from "../../core/job/schema.js";
import { MODELS } from "../../core/models/catalogue/registry.js";
import { builtInDeclaration, typedDeclaration } from "../../core/models/declaration.js";
import { releasedOptions } from "../../core/study/outline.js";
import { scanRangeDeclaration } from "../../core/study/scan-range.js";
import { defaultOf } from "./keys.js";

interface Schema {
  readonly [keyword: string]: unknown;
  readonly properties?: Readonly<Record<string, Schema>>;
}

/** Lines up to this long are not broken. */
const LINE = 200;

function converted(declaration: z.ZodType): Schema {
  const { $schema: _, ...schema } = z.toJSONSchema(declaration, {
    target: "draft-7",
    io: "input",
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }) {
      if (zodSchema instanceof z.ZodDefault || zodSchema instanceof z.ZodPrefault)
        jsonSchema.default = defaultOf(zodSchema);
      for (const own of ["dimension", "sign", "kind", "refine", "spring", "formulaOf", "reader"])
        delete jsonSchema[own];
      for (const bound of ["minimum", "maximum"])
        if (Math.abs(Number(jsonSchema[bound])) === Number.MAX_SAFE_INTEGER) delete jsonSchema[bound];
    },
  });
  return schema as Schema;
}

/** Applies `change` to the schemas of the parts of a value, and drops those that it leaves undefined. */
function mapParts(
  { properties = {}, items, additionalProperties }: Schema,
  change: (part: Schema) => Schema | undefined,
): Schema {
  const inner = Object.entries(properties)
    .map(([key, part]) => [key, change(part)])
    .filter(([, part]) => part);
  const others = Object.entries({ items, additionalProperties }).map(([keyword, part]) => [
    keyword,
    isMap(part) && change(part),
  ]);
  return Object.fromEntries(
    [["properties", inner.length > 0 && Object.fromEntries(inner)], ...others].filter(([, part]) => part),
  );
}

function withoutDemands({ required: _, ...schema }: Schema): Schema {
  return { ...schema, ...mapParts(schema, withoutDemands) };
}

function demandsOf(schema: Schema): Schema | undefined {
  const demands = { ...(schema.required ? { required: schema.required } : {}), ...mapParts(schema, demandsOf) };
  return Object.keys(demands).length > 0 ? demands : undefined;
}

const ifNamed = (name: string, consequence: Schema): Schema => ({
  if: { required: ["name"], properties: { name: { const: name } } },
  // biome-ignore lint/suspicious/noThenProperty: it is a keyword of JSON Schema
  then: consequence,
});

const nameAmong = (items: readonly { name: string; summary: string }[]): Schema => ({
  anyOf: items.map(({ name, summary }) => ({ const: name, description: summary })),
});

/** The options in the current spelling, or with some in an earlier one. */
function optionsOf(method: Method): Schema {
  const current = converted(method.options);
  const earlier = converted(releasedOptions(method)).properties ?? {};
  const merged = (now: Schema | undefined, then: Schema): Schema => {
    if (!now) return { ...then, deprecated: true };
    if (!now.properties || !then.properties) return { anyOf: [now, then] };
    const inner = Object.entries(then.properties).map(([key, part]) => [key, merged(now.properties?.[key], part)]);
    // A key that has two spellings cannot be demanded in either.
    const respelt = aliasesOf(method.name).flatMap((alias) => alias.current);
    const required = Array.isArray(now.required) ? now.required.filter((key) => !respelt.includes(key)) : [];
    const { required: _, ...rest } = now;
    return {
      ...rest,
      ...(required.length > 0 && { required }),
      properties: { ...now.properties, ...Object.fromEntries(inner) },
    };
  };
  return Object.keys(earlier).length > 0 ? merged(current, { properties: earlier }) : current;
}

function schemaOf(methods: readonly Method[]): Schema {
  const [job, typed, builtIn] = [jobDeclaration, typedDeclaration, builtInDeclaration].map(converted);
  const options = methods.map((method) => ({ name: method.name, schema: optionsOf(method) }));
  const { properties: own = {} } = withoutDemands(job);
  const keysOf = ({ properties = {} }: Schema, ...more: string[]): Schema => {
    const keys = [...more, ...Object.keys(properties)];
    return { propertyNames: keys.length > 0 && { enum: keys } };
  };
  const model = {
    ...own.model,
    ...withoutDemands(typed),
    properties: { ...withoutDemands(typed).properties, name: nameAmong(MODELS) },
    allOf: MODELS.map(({ name, parameters }) =>
      ifNamed(name, { properties: { parameters: { properties: converted(parameters).properties } } }),
    ),
  };
  const method = {
    ...own.method,
    type: "object",
    properties: { name: nameAmong(methods) },
    allOf: options.map(({ name, schema }) => ifNamed(name, { properties: withoutDemands(schema).properties })),
  };
  const scan = {
    ...own.scan,
    anyOf: [
      {
        type: "object",
        additionalProperties: { anyOf: [{ type: "array", minItems: 1 }, converted(scanRangeDeclaration)] },
      },
      { type: "array", items: { type: "object" }, minItems: 1 },
    ],
  };
  const demands = demandsOf(job);
  const whole = {
    ...demands,
    properties: {
      ...demands?.properties,
      model: {
        anyOf: [
          { ...demandsOf(builtIn), ...keysOf(builtIn) },
          { ...demandsOf(typed), not: { required: ["name"] } },
        ],
        allOf: MODELS.map(({ name, parameters }) =>
          ifNamed(name, { properties: { parameters: keysOf(converted(parameters)) } }),
        ),
      },
      method: {
        required: ["name"],
        allOf: options.map(({ name, schema }) =>
          ifNamed(name, { ...demandsOf(schema), ...(schema.properties && keysOf(schema, "name")) }),
        ),
      },
    },
  };
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A diabat job",
    ...withoutDemands(job),
    properties: { $schema: { type: "string" }, ...own, model, method, scan },
    if: { required: ["scan"] },
    else: whole,
  };
}

function formatted(value: unknown, indent = ""): string {
  const flat = JSON.stringify(value);
  if (typeof value !== "object" || value === null || flat.length <= LINE) return flat;
  const inner = `${indent}  `;
  const lines = Object.entries(value).map(
    ([key, part]) => `${inner}${Array.isArray(value) ? "" : `${JSON.stringify(key)}: `}${formatted(part, inner)}`,
  );
  return Array.isArray(value) ? `[\n${lines.join(",\n")}\n${indent}]` : `{\n${lines.join(",\n")}\n${indent}}`;
}

export function schemaText(methods: readonly Method[]): string {
  return formatted(JSON.parse(JSON.stringify(schemaOf(methods))));
}
