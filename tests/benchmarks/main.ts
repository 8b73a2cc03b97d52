/** `npm run bench` runs every section, and `npm run bench -- NAME...` some. It needs Linux on x86-64, and GCC. */
import fs from "node:fs";
import os from "node:os";
import { endStrays, scratchFolder } from "../support/processes.js";

// Every function that a file in sections/ exports is a section.
const folder = new URL("sections/", import.meta.url);
const modules = await Promise.all(fs.readdirSync(folder).map((file) => import(new URL(file, folder).href)));
const SECTIONS = Object.assign({}, ...modules);

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
const unknown = names.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown) throw new Error(`There is no section "${unknown}". Choose from: ${Object.keys(SECTIONS).join(", ")}.`);

const scratch = scratchFolder();
process.env.DIABAT_TEST_SCRATCH = scratch;
console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} CPUs, Node ${process.version}`);
try {
  for (const name of names) await SECTIONS[name]();
} finally {
  endStrays();
  fs.rmSync(scratch, { recursive: true, force: true });
}
