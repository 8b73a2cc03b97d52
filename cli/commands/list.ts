/** `diabat list`. Options and parameters are described from the declarations that validate them. */

import { parse } from "yaml";
import type * as z from "zod";
import type { Method } from "../../core/dynamics/method.js";
import { suggest } from "../../core/job/errors.js";
import { loadMethods } from "../../core/methods/registry.js";
import type { BuiltInModel } from "../../core/models/catalogue/define.js";
import { MODELS } from "../../core/models/catalogue/registry.js";
import { Halt } from "../../proto/halt.js";
import { describeKeys } from "../reference/keys.js";
import { describeTakes } from "../reference/takes.js";
import { columns, print } from "../terminal.js";
import { exampleNames, exampleText } from "./example.js";

function tableOf(declaration: z.ZodType): string {
  const rows = describeKeys(declaration).map((key) => [
    `  ${key.path}`,
    key.isRequired ? "required" : key.default === undefined ? "optional" : `default ${key.default}`,
    key.kind,
    key.description,
  ]);
  return rows.length > 0 ? columns(rows) : "  none";
}

function describeMethod({ name, summary, citation, samples, options, takes }: Method): string {
  return [
    `Method ${name}: ${summary}`,
    `Source: ${citation}`,
    `samples counts ${samples}.`,
    "",
    "It takes:",
    columns(Object.entries(describeTakes(takes))),
    "",
    "Options:",
    tableOf(options),
  ].join("\n");
}

function describeModel({ name, summary, parameters, define }: BuiltInModel): string {
  const { coordinates = {}, potential, common, terms } = define(parameters.parse({}));
  const elements = potential.flatMap((row, m) =>
    row.flatMap((formula, n) => (n < m ? [] : [`  V[${m}][${n}] = ${formula}`])),
  );
  return [
    `Model ${name}: ${summary}`,
    `Coordinates: ${Object.keys(coordinates).join(", ") || "none besides the bath"}`,
    ...elements,
    ...(terms ? [`  a polynomial of ${terms.length} terms, which "diabat check" summarises`] : []),
    ...(common ? [`  common = ${common}`] : []),
    "",
    "Parameters:",
    tableOf(parameters),
  ].join("\n");
}

const titleOf = (example: string): string => parse(exampleText(example)).title;

export async function list(name: string | undefined): Promise<void> {
  const methods = await loadMethods();
  const examples = exampleNames().map((example) => ({ name: example, summary: titleOf(example) }));
  if (name === undefined) {
    const groups = Object.entries({ Methods: methods, Models: MODELS, Examples: examples });
    print(
      columns(
        groups.flatMap(([heading, items]) => [
          [`${heading}:`],
          ...items.map((item) => [`  ${item.name}`, item.summary]),
          [""],
        ]),
      ),
    );
    print('"diabat list NAME" shows options and defaults; "diabat example NAME" prints a job.');
    return;
  }
  const isNamed = (item: { name: string }): boolean => item.name === name.toLowerCase();
  const found = [
    ...methods.filter(isNamed).map(describeMethod),
    ...MODELS.filter(isNamed).map(describeModel),
    ...examples
      .filter(isNamed)
      .map(({ summary }) => `Example ${name}: ${summary}. Print it with "diabat example ${name}".`),
  ];
  const names = [...methods, ...MODELS, ...examples].map((item) => item.name);
  if (found.length === 0)
    throw new Halt("refused", `There is no method, model or example "${name}". ${suggest(name, names)}`);
  print(found.join("\n\n"));
}
