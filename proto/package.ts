/** Where the package is installed, and its version. */
import { createRequire } from "node:module";
import path from "node:path";

const require = createRequire(import.meta.url);

export const PACKAGE_ROOT = path.dirname(require.resolve("diabat/package.json"));
export const VERSION: string = require("diabat/package.json").version;
