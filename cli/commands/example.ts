/** `diabat example` */
import fs from "node:fs";
import path from "node:path";
import { suggest } from "../../core/job/errors.js";
import { Halt } from "../../proto/halt.js";
import { PACKAGE_ROOT } from "../../proto/package.js";
import { print } from "../terminal.js";

const FOLDER = path.join(PACKAGE_ROOT, "examples");

export function exampleNames(): string[] {
  return fs
    .readdirSync(FOLDER)
    .flatMap((file) => (file.endsWith(".yaml") ? [path.parse(file).name] : []))
    .sort();
}

export function exampleText(name: string): string {
  if (!exampleNames().includes(name))
    throw new Halt("refused", `There is no example "${name}". ${suggest(name, exampleNames())}`);
  return fs.readFileSync(path.join(FOLDER, `${name}.yaml`), "utf8").trimEnd();
}

export function example(name: string): void {
  print(exampleText(name.toLowerCase()));
}
