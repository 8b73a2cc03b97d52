// Joins the command, and the program of its threads, each with the packages that every run needs, into one script with
// V8's compiled form beside it. Loading 400 small modules is half of the time of a short job, and a burden on a
// cluster's shared file system. Another version of Node ignores the compiled form and reads the script.
import fs from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build, transformSync } from "esbuild";
import { coreHash } from "./dist/proto/build.js";

// One level below dist, like the originals, which find thread.js and the package relative to themselves.
const FOLDER = "dist/bundle";
const PROGRAMS = { main: "dist/cli/main.js", thread: "dist/worker/thread.js" };
const BUNDLED = [
  "csv-stringify",
  "d3-array",
  "d3-scale",
  "d3-scale-chromatic",
  "d3-shape",
  "fastest-levenshtein",
  "pino",
  "seedrandom",
  "yaml",
  "yargs",
  "zod",
];
const { dependencies } = JSON.parse(fs.readFileSync("package.json", "utf8"));

const { metafile } = await build({
  entryPoints: PROGRAMS,
  outdir: FOLDER,
  outExtension: { ".js": ".cjs" },
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  // A module that the source imports on demand is still run only then.
  format: "cjs",
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "moduleUrl", BUNDLED_CORE_HASH: JSON.stringify(coreHash()) },
  banner: { js: '(function (require, moduleUrl) { "use strict";' },
  footer: { js: "})" },
  bundle: true,
  platform: "node",
  metafile: true,
  sourcemap: "external",
  sourcesContent: false,
  logLevel: "warning",
});

const starter = (name) => `#!/usr/bin/env node
const [fs, vm, { createRequire, SourceMap }] = ["fs", "vm", "module"].map(process.getBuiltinModule);
const read = (file) => fs.readFileSync(new URL(file, import.meta.url));
const script = new vm.Script(read("${name}.cjs").toString(), { filename: "${name}.cjs", cachedData: read("${name}.v8") });
// The map is read only when a stack is. Node reads those of its own errors, which have a code and which sound runs catch.
let map;
Error.prepareStackTrace = (error, calls) => [error, ...calls.map((call) => {
  if (call.getFileName() !== "${name}.cjs" || error.code !== undefined) return call;
  map ??= new SourceMap(JSON.parse(read("${name}.cjs.map")));
  const { originalSource = "", originalLine, originalColumn } = map.findEntry(call.getLineNumber() - 1, call.getColumnNumber() - 1);
  const place = [originalSource.replace(/^(\\.\\.\\/)+/, ""), originalLine + 1, originalColumn + 1].join(":");
  return (call.getFunctionName() ?? "<anonymous>") + " (" + place + ")";
})].join("\\n    at ");
script.runInThisContext()(createRequire(import.meta.url), import.meta.url);
`;

for (const name of Object.keys(PROGRAMS)) {
  // Text that is all ASCII is read several times faster, and esbuild leaves other characters in regular expressions.
  const escaped = (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const source = fs.readFileSync(`${FOLDER}/${name}.cjs`, "utf8").replace(/[\u0080-\uffff]/g, escaped);
  fs.writeFileSync(`${FOLDER}/${name}.cjs`, source);
  // Every function is compiled, and not only those that have run.
  setFlagsFromString("--no-lazy");
  const script = new Script(source, { filename: `${name}.cjs` });
  setFlagsFromString("--lazy");
  fs.writeFileSync(`${FOLDER}/${name}.v8`, script.createCachedData());
  fs.writeFileSync(`${FOLDER}/${name}.js`, starter(name), { mode: 0o755 });
}

// The command begins as a shell script, in lines that JavaScript takes for comments. An old Node must be able to parse
// the rest, to say that it is too old, and does not know import.meta.
const shellLines = fs.readFileSync("cli/start.sh", "utf8").match(/^[^#\n].*/gm);
const mainStarter = starter("main")
  .replace(/^#!.*\n/, "")
  .replaceAll("import.meta.url", "mainUrl");
const command = `#!/bin/sh
${shellLines.map((line) => `":" //; ${line}`).join("\n")}
const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19) || !process.getBuiltinModule) {
  console.error("diabat needs Node 20.19 or later (22.3 or later in the 22 series, and not 21), but " + process.execPath + " is Node " + process.versions.node + ". Install a newer one, or use an archive that holds its own: see docs/clusters.md.");
  process.exit(2);
}
// Taken from the debugger before the program is read. The program's own listener still hears of it.
process.on("SIGUSR1", () => {});
const mainUrl = process.getBuiltinModule("url").pathToFileURL(process.getBuiltinModule("fs").realpathSync(process.argv[1])).href;
${transformSync(mainStarter, { target: "node10" }).code}`;
fs.writeFileSync(`${FOLDER}/main.js`, command);

/** A package with no licence file has its licence in its README. */
function licenceOf(folder) {
  const names = fs.readdirSync(folder);
  const file = names.find((name) => /^licen[cs]e/i.test(name)) ?? names.find((name) => /^readme/i.test(name));
  return `${folder.replace(/.*node_modules\//, "")}\n\n${fs.readFileSync(`${folder}/${file}`, "utf8")}`;
}
const folders = Object.keys(metafile.inputs).flatMap((file) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
fs.writeFileSync(`${FOLDER}/LICENSES.txt`, [...new Set(folders)].sort().map(licenceOf).join("\n\n"));
