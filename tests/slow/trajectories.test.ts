/** Loads the files of `output.trajectories` with Debian's pandas and ASE. */
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { diabat, jobFile, launch, resultText, start, until } from "../support/processes.js";
import { resolveStudy } from "../support/resolve.js";
import { example } from "../support/solve.js";

const PRELUDE = `
import json, numpy as np, pandas as pd
from numpy.testing import assert_allclose
results = json.load(open("result.json"))["results"]
table = pd.read_csv("trajectories.csv", float_precision="round_trip")
`;

async function check(out, script) {
  const { code, stderr } = await launch("/usr/bin/python3", ["-c", PRELUDE + script], { cwd: out }).done;
  expect(code, stderr).toBe(0);
}

async function run({ file, out }, job, ...flags) {
  fs.writeFileSync(file, JSON.stringify(job));
  const { code, stderr } = await diabat(["run", file, "--out", out, ...flags]);
  expect(code, stderr).toBe(0);
  return stderr;
}

const read = ({ out }, name = "trajectories.csv") => fs.readFileSync(path.join(out, name), "utf8");

const TULLY = {
  samples: 21,
  model: example("bench-tully").model,
  initial: { state: { adiabatic: 0 }, position: [-5], momentum: [20], width: [0.5] },
  method: { name: "fssh2" },
  time: { step: 5, end: 1000, every: 50 },
};

test("the trajectories of a scan add up to its results, and their hops explain their active states", async () => {
  const place = jobFile("");
  const scan = { "method.name": ["ehrenfest", "fssh2", "afssh"], "initial.momentum": [[15], [25]] };
  expect(await run(place, { ...TULLY, scan, output: { trajectories: 1000 } })).toContain("has only 21");
  await check(
    place.out,
    `
hops = pd.read_csv("trajectory-hops.csv")
assert len(table) == 6 * 21 * 21 and len(hops) > 20
for m, method in enumerate(["ehrenfest", "fssh2", "afssh"]):
    for k, momentum in enumerate([15, 25]):
        here = lambda rows: rows[(rows["method.name"] == method) & (rows["initial.momentum.0"] == momentum)]
        means = here(table).groupby("time").mean(numeric_only=True)
        assert_allclose(means["position-x"], np.ravel(results["position"]["mean"][m][k]), atol=1e-12)
        assert_allclose(means["diabatic-population-1"], np.array(results["diabatic-population"]["mean"][m][k])[:, 1], atol=1e-12)
        assert here(table).active.isna().all() == (method == "ehrenfest")
        for row in here(table).dropna().itertuples():
            own = here(hops).query("trajectory == @row.trajectory and time <= @row.time and frustrated == 0")
            assert row.active == ([0] + list(own.to))[-1]
assert_allclose(table["kinetic-energy"], table["momentum-x"] ** 2 / 4000)
`,
  );
});

test("trajectories can be added to a finished run, have the same bytes on any number of threads, and follow the job", async () => {
  const [first, second] = [jobFile(""), jobFile("")];
  const job = { ...TULLY, output: { trajectories: 10 } };
  await run(first, job, "--threads", 2);
  await run(second, TULLY, "--threads", 1);
  fs.writeFileSync(path.join(second.out, "trajectories.csv"), "mine");
  await run(second, job);
  for (const name of ["trajectories.csv", "trajectory-hops.csv"]) expect(read(second, name)).toBe(read(first, name));
  expect([read(second, "previous-trajectories.csv"), resultText(second.out)]).toEqual(["mine", resultText(first.out)]);
  await run(second, { ...TULLY, output: { trajectories: 2, units: ["fs"] } });
  await check(
    second.out,
    `assert set(table.trajectory) == {0, 1} and table["time-unit"][0] == "fs"; assert_allclose(table.time.max(), 24.18884327)`,
  );
  await run(second, { ...TULLY, samples: 22 });
  expect(fs.readdirSync(second.out).filter((name) => name.startsWith("traj"))).toEqual([]);
});

test("a run that stops at its target writes only the trajectories that it used", async () => {
  const place = jobFile("");
  const target = { result: "transmission", stderr: 0.2 };
  await run(place, { ...TULLY, samples: 5000, target, output: { trajectories: 100 } });
  await check(place.out, `assert table.trajectory.nunique() == results["samples-used"]["mean"] == 64`);
});

test("a signal ends the writing of trajectories, and leaves the results and no part of a file", async () => {
  const time = { step: 0.05, end: 1000 };
  const { file, out } = jobFile({ ...TULLY, samples: 512, time, output: { trajectories: 512 } });
  const command = start(["run", file, "--out", out]);
  const written = () => (fs.existsSync(out) ? fs.readdirSync(out).filter((name) => name.startsWith("traj")) : []);
  await until(() => written().length > 0, "a draft");
  command.kill("SIGTERM");
  expect((await command.done).code).toBe(75);
  expect([written(), JSON.parse(resultText(out)).results.hops.mean > 0]).toEqual([[], true]);
});

test("ASE reads the atoms of each frame with their energies", async () => {
  const place = jobFile("");
  fs.writeFileSync(path.join(place.folder, "water.xyz"), "3\nwater\nO 0 0 0\nH 0.96 0 0\nH -0.24 0.93 0\n");
  const common =
    "0.2 * (distance(0, 1) - 1.8142)^2 + 0.2 * (distance(0, 2) - 1.815)^2 + 0.08 * (angle(1, 0, 2) - 1.8234)^2";
  const potential = [
    [0, 0.005],
    [0.005, "0.02 - 0.1 * (distance(0, 1) - 1.8)"],
  ];
  await run(place, {
    samples: 8,
    model: { atoms: "water.xyz", masses: { 2: "2.014 amu" }, common, potential },
    initial: { state: { adiabatic: 1 }, width: 0.1 },
    method: { name: "fssh2" },
    time: { step: "0.05 fs", end: "10 fs", every: "1 fs" },
    output: { trajectories: 3 },
  });
  await check(
    place.out,
    `
from ase import io, units
frames = io.read("trajectories.xyz", ":")
assert len(frames) == len(table) == 33
for atoms, (_, row) in zip(frames, table.iterrows()):
    assert list(atoms.symbols) == ["O", "H", "H"] and not atoms.pbc.any()
    assert (atoms.info["trajectory"], atoms.info["active"]) == (row.trajectory, row.active)
    assert_allclose(atoms.info["time"] * units.fs, row.time * units.AUT, rtol=1e-6)
    assert_allclose(atoms.positions.ravel(), row.filter(like="position-") * units.Bohr, atol=1e-7)
    assert_allclose(atoms.get_kinetic_energy(), row["kinetic-energy"] * units.Hartree, rtol=1e-6)
    assert_allclose(atoms.get_potential_energy(), row["potential-energy"] * units.Hartree, rtol=1e-6)
assert_allclose(frames[0].get_masses()[2], 2.014)
`,
  );
});

test("a method without single trajectories is refused, with those that have them", () => {
  const method = { name: "wavepacket", grid: [{ from: -20, to: 20, points: 512 }] };
  expect(() => resolveStudy({ ...TULLY, method, output: { trajectories: 1 } })).toThrow(
    /is wavepacket, which has no single trajectories.*fssh2/,
  );
});
