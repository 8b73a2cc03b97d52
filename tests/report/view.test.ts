import { expect, test } from "vitest";
import { summarise } from "../../cli/summary.js";
import { Plans } from "../../coordinator/plans.js";
import { NOTHING_SAVED } from "../../coordinator/schedule/work.js";
import { blockCount, unitsOf } from "../../core/estimators/reduction.js";
import { wasmBackend } from "../../core/kernel/kernel.js";
import { flatDocument } from "../../core/study/flat.js";
import { unitOf } from "../../core/study/shown-units.js";
import { chartsOf } from "../../report/choose.js";
import { reporter } from "../../report/report.js";
import { viewOf } from "../../report/view.js";
import { expectNear } from "../support/assertions.js";
import { resolveStudy } from "../support/resolve.js";
import { example, solve } from "../support/solve.js";

async function shown(job) {
  const study = resolveStudy(job);
  const document = solve(job);
  const view = viewOf({ document: flatDocument(document), presentation: study.presentation, study, directory: "none" });
  return { view, document, summary: summarise(view), html: (await reporter(study, study.presentation)(view)).html };
}

const flat = (states) => ({
  coordinates: { x: { mass: 2000 } },
  potential: Array.from({ length: states }, (_, m) =>
    Array.from({ length: states }, (_, n) => (Math.abs(m - n) === 1 ? "20 meV" : 0)),
  ),
});
const chain = {
  model: flat(13),
  initial: { state: { diabatic: 9 }, position: ["1 angstrom"] },
  method: { name: "ehrenfest" },
  time: { step: "1 fs", end: "40 fs", every: "10 fs" },
  samples: 1,
};

test("many states are shown by the most populated, first, and in the units of the job", async () => {
  const { view, document, summary, html } = await shown(chain);
  const [curves, map] = chartsOf(view.results[0]);
  expect(curves).toMatchObject({ xLabel: "Time (fs)", valueLabel: "Diabatic population" });
  expect(curves.series.map(({ label }) => label)).toEqual([6, 7, 8, 9, 10, 11, 12].map((n) => `state ${n}`));
  expect(curves.series[0].items.map(({ x }) => x)).toEqual([0, 10, 20, 30, 40]);
  expect(map.rows).toHaveLength(13);
  expect(summary).toMatch(/^Values at t = 40 fs.*\ndiabatic-population[^a-z]* 9: [\s\S]*\nposition \(Å\) +1\n/);
  expect(Math.max(...summary.split("\n").map(({ length }) => length))).toBeLessThanOrEqual(80);
  expect(html.split("<summary>Diagnostics")[0]).not.toMatch(/drift|Transmission/);
  expect(document.results.position).toMatchObject({ unit: "bohr", axisUnits: { time: "hbar/hartree" } });
});

test("output.units replaces the units of the job, and is no part of what is stored", () => {
  const [plain, asking] = [chain, { ...chain, output: { units: ["Å", "ps", "cm-1"] } }].map((job) => resolveStudy(job));
  expect(plain.presentation).toEqual({ units: { time: "fs", energy: "meV", length: "angstrom" } });
  expect(asking.presentation).toEqual({ units: { time: "ps", energy: "cm^-1", length: "angstrom" }, inTables: true });
  expect([asking.spec, asking.points[0].job.spec]).toEqual([plain.spec, plain.spec]);
  const refusal = (more) => () => resolveStudy({ ...chain, ...more });
  expect(refusal({ output: { units: ["fs", "ps"] } })).toThrow(
    /output.units.1 is "ps", and "fs" is a unit of time too/,
  );
  expect(refusal({ output: { units: ["angstrum"] } })).toThrow(/Did you mean "angstrom"/);
  expect(refusal({ output: { units: ["eV/angstrom"] } })).toThrow(/must be a unit of one of/);
  expect(refusal({ scan: { "output.units": [["fs"], ["ps"]] } })).toThrow(/cannot be scanned/);
});

test.each([
  [{ time: -1 }, {}, "hartree/hbar", 1],
  [{ length: 1, time: -1 }, { time: "fs", length: "angstrom" }, "angstrom/fs", 1 / 21.876912636],
  [{ length: -0.5 }, { length: "nm" }, "1/nm^0.5", Math.sqrt(0.0529177210903)],
  [{ energy: 2 }, { energy: "cm^-1" }, "(cm^-1)^2", 219474.6313632 ** -2],
])("the unit of %j among %j is %s", (dimension, choice, name, size) => {
  expect(unitOf(dimension, choice).name).toBe(name);
  expectNear(unitOf(dimension, choice).size / size, 1, 1e-9);
});

const rivals = {
  model: { name: "tully-1" },
  initial: { state: { adiabatic: 0 }, position: [-3], momentum: [20], width: [0.5] },
  time: { step: 10, end: 600, every: 200 },
  method: { name: "fssh2" },
  samples: 16,
  scan: [
    { "method.name": "fssh2" },
    { method: { name: "wavepacket", grid: [{ from: -12, to: 12, points: 256 }] }, "time.every": 100 },
    { "method.name": "ehrenfest" },
    { "method.name": "ehrenfest", "initial.momentum": [10] },
  ],
};

test("methods share a plot with the exact one in black, and are ranked on the problem and the times that they share with it", async () => {
  const { view, document, summary, html } = await shown(rivals);
  const { series } = chartsOf(view.results[0])[0];
  expect(series.map(({ colour }) => colour)).toEqual([0, "black", 1, 2]);
  const [hopping, exact, meanField] = document.results["adiabatic-population"].points.map(({ mean }) => mean);
  const errorOf = (mean) =>
    Math.max(...mean.flatMap((row, k) => row.map((value, n) => Math.abs(value - exact[2 * k][n]))));
  const expected = [
    ["fssh2", errorOf(hopping)],
    ["ehrenfest", errorOf(meanField)],
  ].sort(([, a], [, b]) => a - b);
  expect(view.ranking.entrants.map(({ label, error }) => [label, error?.mean])).toEqual([
    ["wavepacket", undefined],
    ...expected,
  ]);
  for (const text of [summary, html])
    expect(text).toMatch(new RegExp(`largest error[^]*${expected[0][0]}[^]*${expected[1][0]}`));
});

test("every method of a long scan has a line, and results that are left out are not missed", async () => {
  const job = {
    beta: 1,
    samples: 2,
    model: { name: "spin-boson", parameters: { modes: 2 } },
    initial: { state: { adiabatic: 0 } },
    method: { name: "ehrenfest" },
    time: { step: 0.01, end: 0.02 },
    scan: { "method.name": ["ehrenfest", "fssh2", "decide"] },
  };
  const { view, document, summary } = await shown(job);
  expect(summary).toMatch(/\ndiabatic-population.*\n +ehrenfest +0: .*\n +fssh2 +0: .*\n +decide +0: /);
  const again = (changes) =>
    viewOf({ document: flatDocument({ ...document, ...changes }), presentation: {}, directory: "none" });
  expect(summarise(again({ results: { energy: document.results.energy } }))).toMatch(/\nenergy.*\n.*\n.*\n +decide/);
  expect((await reporter(undefined, {})(again({ results: {} }))).html).toContain("<summary>Job");
  const seeds = Array.from({ length: 40 }, (_, k) => k);
  const axes = [{ name: "seed", values: seeds }, view.document.results.energy.scan[0]];
  const ones = seeds.map(() => [1, 1, 1]);
  const long = summarise(
    again({
      job: { ...document.job, scan: { seed: seeds, ...job.scan } },
      results: { rate: { axes, mean: ones, stderr: ones } },
    }),
  );
  expect(job.scan["method.name"].map((name) => long.split(name).length - 1)).toEqual([8, 8, 8]);
});

const rateMethod = example("double-well-rate").method;

test.each([
  [
    "a rate in several stages",
    example("double-well-rate", {
      samples: 2000,
      method: { ...rateMethod, chains: 8, sampling: { step: 20, "burn-in": 2000, duration: 40_000 } },
    }),
  ],
  ["a target", example("bench-tully", { samples: 1e9, target: { result: "transmission", stderr: 0.012 } })],
])("the progress of %s rises all the way", async (_, job) => {
  const plans = await Plans.replay(resolveStudy(job), () => NOTHING_SAVED);
  const [readings, names] = [[], new Set()];
  for (let work = plans.current.get(0); work; work = plans.complete(work)) {
    const run = work.job.method.prepare(work.job, work.stage, wasmBackend);
    names.add(work.stage.name);
    for (let first = 0; first < blockCount(work.stage); first++) {
      const block = { first, size: 1 };
      work.reduction.add(block, run(unitsOf(work.stage, block), undefined, () => false).tally);
      readings.push(plans.progress());
    }
  }
  const fractions = [...readings, plans.progress()].map(({ fraction }) => fraction);
  expect(names.size).toBeGreaterThan(1);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect([fractions[0] < 0.5, fractions.at(-2) > 0.9, fractions.at(-1)]).toEqual([true, true, 1]);
  for (const { isEven, fraction, unitsDone, units } of readings)
    if (isEven) expectNear(fraction, unitsDone / units, 0.01);
});

test("reference data is drawn beside its curve, in the units of the plot, and a misfit is refused or told", async () => {
  const file = [
    [0, 1, 5],
    [0.02, 0.6, 5],
    [9, 0, 5],
  ];
  const asking = (changes = {}) => ({
    ...chain,
    model: { ...flat(2), labels: ["donor", "acceptor"] },
    initial: { state: { diabatic: 0 }, position: [0] },
    output: {
      reference: [
        {
          result: "diabatic-population",
          file,
          label: "<b>",
          units: ["ps"],
          columns: [{ state: "acceptor" }, null],
          ...changes,
        },
      ],
    },
  });
  const { view, html } = await shown(asking());
  const [donor, acceptor, data, key] = chartsOf(view.results[0])[0].series;
  expect([donor.label, acceptor.label, key.label, data.colour]).toEqual(["donor", "acceptor", "<b>", acceptor.colour]);
  expectNear(
    data.items.map(({ x, mean }) => [x, mean]),
    [
      [0, 1],
      [20, 0.6],
    ],
    1e-12,
  );
  expect(html).toContain(">&lt;b&gt;<");
  expect(html).not.toContain("is not drawn");
  expect((await shown(asking({ file: file.slice(2) }))).html).toContain("output.reference.0 is not drawn");
  const refusal = (changes) => () => resolveStudy(asking(changes));
  expect(refusal({ result: "diabatic-populations" })).toThrow(/Did you mean "diabatic-population"/);
  expect(refusal({ units: undefined })).toThrow(/units is missing/);
  expect(refusal({ columns: [{ state: 2 }, null] })).toThrow(/columns.0.state cannot be 2/);
  expect(refusal({ columns: [{}] })).toThrow(/has 1 entry, and the file has 2 columns/);
  expect(refusal({ result: "energy", columns: undefined })).toThrow(/has 2 curves .* the result has 1/);
});

test("a distribution is drawn over its own quantity, and stays normalised in other units", () => {
  const axes = [
    { name: "time", values: [0, 1, 2] },
    { name: "bin", values: [0.5, 1.5, 2.5, 3.5] },
  ];
  const mean = [0, 1, 2].map(() => [0.1, 0.2, 0.3, 0.4]);
  const results = { "distribution-bond": { axes, mean, stderr: mean, label: "Density", dimension: { length: -1 } } };
  const presentation = { units: { length: "angstrom" } };
  const [final, history] = chartsOf(viewOf({ document: flatDocument({ job: {}, results }), presentation }).results[0]);
  expect([final.xLabel, final.valueLabel, history.yLabel]).toEqual(["bond (Å)", "Density (Å⁻¹)", "bond (Å)"]);
  const { items } = final.series[0];
  expectNear(
    items.reduce((sum, { mean }) => sum + mean * (items[1].x - items[0].x), 0),
    1,
    1e-11,
  );
});
