import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { TOOLCHAIN } from "../support/kernels.js";
import { cleanResult, diabat, jobFile, leasesOf, logOf, resultText } from "../support/processes.js";
import { example } from "../support/solve.js";

describe("--backend", () => {
  const small = example("bench-tully", { samples: 3000 });
  const long = example("bench-tully", { samples: 300_000 });
  const noCompiler = { env: { CC: "no-such-compiler" } };

  async function run(job, args, options = {}) {
    const { file, out } = jobFile(job);
    const ending = await diabat(["run", file, "--out", out, "--threads", 1, ...args], options);
    return {
      ...ending,
      out,
      used: new Set(leasesOf(out).map(({ backend }) => backend)),
      reasons: logOf(out, "back end chosen")
        .map(({ reason }) => reason)
        .join(),
    };
  }

  test.skipIf(!TOOLCHAIN)("native gives the same bytes, and auto compiles only a job that repays it", async () => {
    const forced = await run(small, ["--backend", "native"]);
    expect(forced.used).toEqual(new Set(["native"]));
    expect(resultText(forced.out)).toBe(await cleanResult(small));
    expect(await run(small, [])).toMatchObject({
      used: new Set(["wasm"]),
      reasons: expect.stringMatching(/too short/),
    });
    if (TOOLCHAIN.width > 2) expect((await run(long, [])).used).toEqual(new Set(["native"]));
  });

  test("without a compiler, native is a clear error and auto uses WebAssembly", async () => {
    const refused = await run(small, ["--backend", "native"], noCompiler);
    expect(refused).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/no C compiler was found .* use --backend wasm/),
    });
    expect(fs.existsSync(refused.out)).toBe(false);
    expect(await run(long, [], noCompiler)).toMatchObject({
      code: 0,
      used: new Set(["wasm"]),
      reasons: expect.stringMatching(/no C compiler/),
    });
  });

  test.skipIf(!TOOLCHAIN)("auto falls back when the cache cannot be used", async () => {
    const env = { DIABAT_CACHE: jobFile("a file, where a folder should be").file };
    expect(await run(long, [], { env })).toMatchObject({
      code: 0,
      used: new Set(["wasm"]),
      reasons: expect.stringMatching(/set DIABAT_CACHE/),
    });
  });
});
