/** Loads what a run writes with Debian's xarray, h5py and pandas, and compares it with result.json. */
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { diabat, jobFile, launch, leasesOf, ROOT, resultText, scratchFolder } from "../support/processes.js";
import { example } from "../support/solve.js";

const PRELUDE = `
import json, h5py, numpy as np, pandas as pd, xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
results = json.load(open("result.json"))["results"]
data = xr.open_dataset("result.h5", engine="netcdf4").load()
assert data.identical(xr.open_dataset("result.h5", engine="h5netcdf").load())
table = lambda name: pd.read_csv(name + ".csv", float_precision="round_trip")
`;

async function check(out, script) {
  expect(await diabat(["export", out])).toMatchObject({ code: 0, stdout: `${out}/result.h5\n`, stderr: "" });
  const { code, stderr } = await launch("/usr/bin/python3", ["-c", PRELUDE + script], { cwd: out }).done;
  expect(code, stderr).toBe(0);
}

async function finished(job) {
  const { file, out } = jobFile(job);
  const { code, stderr } = await diabat(["run", file, "--out", out]);
  expect(code, stderr).toBe(0);
  return out;
}

test("every number of a scan is in the export and in the tables, along named axes with units", async () => {
  const scan = { temperature: ["77 K", "300 K"], "initial.momentum": [[15], [25]] };
  const model = { ...example("bench-tully").model, labels: ["α", "=β"] };
  const observables = { "=1+1": "x", "a/b, é": "p_x" };
  await check(
    await finished(example("bench-tully", { samples: 32, title: "Å <b>", model, scan, observables })),
    `
for name, result in results.items():
    for part, variable in [("mean", name), ("stderr", name + "-stderr")]:
        stored = np.array(result[part], dtype=float)
        assert_array_equal(data[variable], stored)
        assert_array_equal(table(name)[part], stored.ravel())
        assert data[variable].dims == tuple(axis["name"] for axis in result["axes"])
        assert data[variable].attrs["units"] == (result["unit"] or "au")
assert (data.time.attrs["units"], data.temperature.attrs["units"], data.attrs["title"]) == ("hbar/hartree", "K", "Å <b>")
assert list(data["name"]) == ["=1+1", "a/b, é"] and list(table("observable")["name"][:2]) == ["'=1+1", "a/b, é"]
assert json.loads(data["diabatic-population"].attrs["state_labels"]) == ["α", "=β"]
assert_array_equal(data.temperature, [77, 300])
assert_array_equal(data["initial.momentum.0"][0], [15, 25])
assert_array_equal(table("hops")[["temperature (K)", "initial.momentum.0"]], [[77, 15], [77, 25], [300, 15], [300, 25]])
assert h5py.File("result.h5")["position"].dims[2][0].name == "/time"
`,
  );
});

test("points with times and results of their own share one array, in the units that the job asks for", async () => {
  const time = (every) => ({ step: "0.1 fs", end: "1.2 fs", every });
  const scan = [{ time: time("0.4 fs") }, { time: time("0.6 fs"), "method.name": "ehrenfest" }];
  await check(
    await finished(example("bench-tully", { samples: 32, scan, output: { units: ["fs", "angstrom"] } })),
    `
assert_array_equal(data.time, [0, 0.4, 0.6, 0.8, 1.2])
assert (data.time.attrs["units"], data.position.attrs["units"]) == ("fs", "angstrom")
assert list(data["method.name"]) == ["fssh2", "ehrenfest"] and np.isnan(data.hops[1])
rows = table("position")
assert list(rows["time.every"].unique()) == [0.4, 0.6] and set(rows["unit"]) == {"angstrom"}
for k, point in enumerate(results["position"]["points"]):
    expected = np.array(point["mean"]) * 0.529177210903
    assert_allclose(data.position[k].dropna("time"), expected, rtol=1e-14)
    assert_allclose(rows[rows.point == k]["mean"], expected.ravel(), rtol=1e-14)
`,
  );
});

test("a released run is exported with its units, and so is its estimate, but not over a file of another kind", async () => {
  const out = scratchFolder();
  fs.cpSync(path.join(ROOT, "tests/releases/format-1"), out, { recursive: true });
  await check(out, 'assert data.energy.attrs["units"] == "hartree" and "unfinished" not in data.attrs');
  expect(await diabat(["export", out, "--out", path.join(out, "result.json")])).toMatchObject({ code: 2 });
  expect(await diabat(["export", out, "--out", path.join(out, "no/such.h5")])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^Cannot write .*no such file/),
  });
  fs.rmSync(path.join(out, "result.json"));
  expect(await diabat(["export", out])).toMatchObject({ code: 0, stderr: expect.stringContaining("not finished") });
});

test("other units change the tables and the report of a finished run, and compute nothing", async () => {
  const { file, out } = jobFile(example("bench-tully", { samples: 100 }));
  const report = () => fs.readFileSync(path.join(out, "report.html"), "utf8");
  const run = (...flags) => diabat(["run", file, "--out", out, ...flags]);
  const table = () => fs.readFileSync(path.join(out, "position.csv"), "utf8");
  expect((await run()).stdout).toMatch(/\nReport: .*out\/report.html\n$/);
  const before = [resultText(out), leasesOf(out), table()];
  expect((await run("--set", "output.units=[fs, angstrom]")).stdout).toContain("position (Å)");
  expect(table()).toMatch(/^time,coordinate,mean,stderr,unit,time-unit\n0,x,-5\.\d+,[\d.]+,angstrom,fs\n/);
  await diabat(["report", out]);
  expect(report()).toContain(">Time (fs)<");
  await run();
  expect([resultText(out), leasesOf(out), table()]).toEqual(before);
  expect(report()).toContain(">Time (a.u.)<");
});
