/** `diabat list`. Options and parameters are described from the declarations that validate them. */
import { parse } from "yaml";
import * as z from "zod";
import { suggest } from "../../core/job/errors.js";
import type { Method } from "../../core/methods/method.js";
import { loadMethods } from "../../core/methods/registry.js";
import type { BuiltInModel } from "../../core/models/catalogue/define.js";
import { MODELS } from "../../core/models/catalogue/registry.js";
import { Halt } from "../../proto/halt.js";
import { columns, print } from "../terminal.js";
import { exampleNames, exampleText } from "./example.js";

function describeKeys(declaration: z.ZodType): string {
  const shape: Record<string, z.ZodType> = declaration instanceof z.ZodObject ? declaration.shape : {};
  const rows = Object.entries(shape).map(([key, field]) => {
    const { success, data } = field.safeParse(undefined);
    const schema = z.toJSONSchema(field, { io: "input", unrepresentable: "any" });
    const kind = schema.enum?.join(" | ") ?? schema.dimension ?? schema.type ?? "";
    return [
      `  ${key}`,
      !success ? "required" : data === undefined ? "optional" : `default ${data}`,
      String(kind),
      schema.description ?? "",
    ];
  });
  return columns(rows);
}

function describeMethod({ name, summary, citation, samples, options }: Method): string {
  return [
    `Method ${name}: ${summary}`,
    `Source: ${citation}`,
    `samples counts ${samples}.`,
    "",
    "Options:",
    describeKeys(options),
  ].join("\n");
}

function describeModel({ name, summary, parameters, define }: BuiltInModel): string {
  const { coordinates = {}, potential, common } = define(parameters.parse({}));
  const elements = potential.flatMap((row, m) =>
    row.flatMap((formula, n) => (n < m ? [] : [`  V[${m}][${n}] = ${formula}`])),
  );
  return [
    `Model ${name}: ${summary}`,
    `Coordinates: ${Object.keys(coordinates).join(", ") || "none besides the bath"}`,
    ...elements,
    ...(common ? [`  common = ${common}`] : []),
    "",
    "Parameters:",
    describeKeys(parameters),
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
  const isNamed = (item: { name: string }): boolean => item.name === name;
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
