/** `npm run bench` runs every section, and `npm run bench -- NAME...` some. It needs Linux on x86-64, and GCC. */
import fs from "node:fs";
import os from "node:os";
import { endStrays, scratchFolder } from "../support/processes.js";
import { coordinator, workers } from "./cluster.js";
import { models, startup, threads, yardstick } from "./kernels.js";

const SECTIONS = { yardstick, startup, threads, models, coordinator, workers };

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
