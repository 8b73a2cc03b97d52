/** Debian's real Grid Engine with one host, in namespaces of its own. .ci/run unpacks it. */
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { cleanResult, jobFile, launch, logOf, ROOT, resultText, scratchFolder } from "../support/processes.js";
import { example } from "../support/solve.js";
import { pathWithDiabat } from "./support.js";

const PACKAGES = "/var/cache/diabat-test/gridengine";

test("the shipped script keeps to one slot and to h_vmem, is rescheduled, and gives the local bytes", async () => {
  const job = example("bench-tully", { samples: 1_000_003 });
  const { folder, file, out } = jobFile(job);
  const submit = `qsub -pe smp 1 -l h_vmem=2G -v DIABAT_SECONDS=4 ${ROOT}/deploy/grid-engine/diabat.sge "$@"
    until [[ -e diabat.o1 ]]; do sleep 0.1; done
    qalter -v PATH,DIABAT_SECONDS=500 1
    while qstat -j 1 > /dev/null 2>&1; do sleep 0.5; done`;
  const ending = await launch(
    "unshare",
    [
      ...["--uts", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"],
      ...[path.join(ROOT, "tests/launchers/grid-engine.sh"), PACKAGES, "bash", "-ec", submit, "bash"],
      ...[file, out, "--backend", "wasm", "--overwrite"],
    ],
    {
      cwd: folder,
      env: { PATH: pathWithDiabat(), SGE_ROOT: scratchFolder(), SGE_QMASTER_PORT: "6444", SGE_EXECD_PORT: "6445" },
    },
  ).done;
  expect(ending.code, ending.stderr).toBe(0);
  expect(fs.readFileSync(path.join(folder, "diabat.o1"), "utf8")).toMatch(
    /Stopped by SIGUSR1[\s\S]*The results are in/,
  );
  expect(logOf(out, "run started").map(({ start }) => start)).toEqual(["afresh", "same"]);
  expect(new Set(logOf(out, "run started").map(({ threads, host }) => `${threads} ${host}`))).toEqual(
    new Set(["1 node"]),
  );
  expect(resultText(out)).toBe(await cleanResult(job));
});
