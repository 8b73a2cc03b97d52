// Joins the command, and the program of its threads, each with the packages that every run needs, into one script with
// V8's compiled form beside it. Loading 400 small modules is half of the time of a short job, and a burden on a
// cluster's shared file system. Another version of Node ignores the compiled form and reads the script.
import fs from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build } from "esbuild";

// One level below dist, like the originals, which find dist/core and thread.js relative to themselves.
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
  define: { "import.meta.url": "moduleUrl" },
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
// The map is read only when a stack is, which spares every sound run the time.
let map;
Error.prepareStackTrace = (error, calls) => [error, ...calls.map((call) => {
  if (call.getFileName() !== "${name}.cjs") return call;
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

/** A package with no licence file has its licence in its README. */
function licenceOf(folder) {
  const names = fs.readdirSync(folder);
  const file = names.find((name) => /^licen[cs]e/i.test(name)) ?? names.find((name) => /^readme/i.test(name));
  return `${folder.replace(/.*node_modules\//, "")}\n\n${fs.readFileSync(`${folder}/${file}`, "utf8")}`;
}
const folders = Object.keys(metafile.inputs).flatMap((file) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
fs.writeFileSync(`${FOLDER}/LICENSES.txt`, [...new Set(folders)].sort().map(licenceOf).join("\n\n"));
