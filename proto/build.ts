/** Identifies the numerics of this process, so that results of different builds are never mixed unawares. */
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { type Backend, wasmBackend } from "../core/kernel/kernel.js";
import { selfTest } from "../core/kernel/self-test.js";
import { bytesOf, sha256 } from "./bytes.js";
import type { Build } from "./messages.js";
import { VERSION } from "./package.js";

const short = (hash: Buffer): string => hash.toString("hex").slice(0, 16);

/** bundle.mjs puts the hash here, so that the command need not read the code again. */
declare const BUNDLED_CORE_HASH: string | undefined;

/** @public for bundle.mjs */
export function coreHash(): string {
  if (typeof BUNDLED_CORE_HASH === "string") return BUNDLED_CORE_HASH;
  const folder = fileURLToPath(new URL("../core", import.meta.url));
  const names = fs.readdirSync(folder, { recursive: true, encoding: "utf8" });
  const code = names
    .filter((name) => name.endsWith(path.extname(import.meta.url)))
    .map((name) => name.split(path.sep).join("/"));
  return short(sha256(...code.sort().map((name) => fs.readFileSync(path.join(folder, name)))));
}

export function selfTestHash(backend: Backend): string {
  return short(sha256(bytesOf(selfTest(backend))));
}

let known: Build | undefined;

export function thisBuild(): Build {
  known ??= { version: VERSION, core: coreHash(), selfTest: selfTestHash(wasmBackend) };
  return known;
}

/** Builds with the same numerics compute the same bits, whatever their version. */
export function numericsOf({ core, selfTest }: Build): string {
  return `${core}/${selfTest}`;
}

export function describeBuild(build: Build | null): string {
  return build ? `diabat ${build.version} (numerics ${numericsOf(build)})` : "an unknown version";
}
