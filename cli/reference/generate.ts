/** `npm run generate` rewrites the files that follow from the declarations. */
import fs from "node:fs";
import path from "node:path";
import { loadMethods } from "../../core/methods/registry.js";
import { PACKAGE_ROOT } from "../../proto/package.js";
import { optionsPage } from "./manual.js";
import { schemaText } from "./schema.js";

const methods = await loadMethods();
fs.writeFileSync(path.join(PACKAGE_ROOT, "docs/options.md"), optionsPage(methods));
fs.writeFileSync(path.join(PACKAGE_ROOT, "job.schema.json"), `${schemaText(methods)}\n`);
