/** docs/options.md */

import type { Method } from "../../core/dynamics/method.js";
import { ALIASES } from "../../core/job/aliases.js";
import { jobDeclaration } from "../../core/job/schema.js";
import { MODELS } from "../../core/models/catalogue/registry.js";
import { builtInDeclaration, typedDeclaration } from "../../core/models/declaration.js";
import { describeKeys, type Key } from "./keys.js";
import { describeTakes } from "./takes.js";

const INTRODUCTION = `# Options

Every key of a job, of each method and of each built-in model. \`npm run generate\` writes this page from the declarations
that validate jobs, so edit those and not this. [Job files](jobs.md) explains units, formulas, baths, scans and targets.

A kind such as *energy* is a number in atomic units, or text with a unit. \`[x]\` is a list of x. In a key, \`N\` is a place
in a list and \`NAME\` a name of your own. A key inside another is required only if that other is given.`;

const prose = (text: string): string => text.replace(/[|*<\\]/g, "\\$&");

function table(keys: readonly Key[]): string {
  if (keys.length === 0) return "It has none.";
  const hasMeanings = keys.some(({ description }) => description);
  const row = (cells: readonly string[]): string => `| ${cells.slice(0, hasMeanings ? 4 : 3).join(" | ")} |`;
  const rows = keys.map((key) =>
    row([
      `\`${key.path}\``,
      prose(key.kind),
      key.isRequired ? "required" : key.default ? `\`${key.default}\`` : "",
      prose(key.description),
    ]),
  );
  return [row(["key", "kind", "default", "meaning"]), `|${"---|".repeat(hasMeanings ? 4 : 3)}`, ...rows].join("\n");
}

const plainTable = ([head, ...rows]: readonly string[][]): string =>
  [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");

const links = (items: readonly { name: string }[], anchor: (name: string) => string): string =>
  items.map(({ name }) => `[${name}](#${anchor(name)})`).join(", ");

export function optionsPage(methods: readonly Method[]): string {
  const typed = describeKeys(typedDeclaration, "model.");
  const [name] = describeKeys(builtInDeclaration, "model.");
  const parts = [
    INTRODUCTION,
    `Methods: ${links(methods, (method) => method)}.`,
    `Models: ${links(MODELS, (model) => `model-${model}`)}.`,
    "## The job",
    table(describeKeys(jobDeclaration)),
    "## The model",
    `A model is either built in, with \`${name.path}\` and optionally \`model.parameters\` and more \`model.baths\`, or typed in:`,
    table(typed),
    "## What each method takes",
    "A job beyond this is refused, with the names of the methods that would take it. Coordinates are the named ones.",
    plainTable([
      ["method", ...Object.keys(describeTakes(methods[0].takes))],
      ...methods.map((method) => [`[${method.name}](#${method.name})`, ...Object.values(describeTakes(method.takes))]),
    ]),
    "## Earlier spellings",
    "They keep working. The job in result.json has them too, unless it was written with the present ones.",
    plainTable([
      ["earlier", "now", "methods"],
      ...ALIASES.map((alias) => [
        `\`${alias.released.join(".")}\``,
        `\`${alias.current.join(".")}\``,
        alias.methods.join(", "),
      ]),
    ]),
    "## Methods",
    "These keys stand beside `name` under `method`.",
    ...methods.flatMap((method) => [
      `### ${method.name}`,
      `${prose(method.summary)}. \`samples\` counts ${prose(method.samples)}.`,
      `Source: ${prose(method.citation)}.`,
      table(describeKeys(method.options)),
    ]),
    "## Built-in models",
    "These keys stand under `model.parameters`. `diabat list NAME` also prints the formulas.",
    ...MODELS.flatMap((model) => [
      `### Model ${model.name}`,
      `${prose(model.summary)}.`,
      table(describeKeys(model.parameters)),
    ]),
  ];
  return `${parts.join("\n\n")}\n`;
}
