// Joins the compiled command and its thread program with zod into a few files under dist/bundle. Loading 200 small
// modules in every thread is a fifth of the time of a short job, and a burden on a cluster's shared file system.
import fs from "node:fs";
import { build } from "esbuild";

const { dependencies } = JSON.parse(fs.readFileSync("package.json", "utf8"));

await build({
  entryPoints: { main: "dist/cli/main.js", thread: "dist/worker/thread.js" },
  // One level below dist, like the originals, which find dist/core and thread.js relative to themselves.
  outdir: "dist/bundle",
  external: Object.keys(dependencies).filter((name) => name !== "zod"),
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  logLevel: "warning",
});
fs.copyFileSync("node_modules/zod/LICENSE", "dist/bundle/LICENSE.zod");
fs.chmodSync("dist/bundle/main.js", 0o755);
