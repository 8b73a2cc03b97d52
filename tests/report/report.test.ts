import fc from "fast-check";
import { expect, test } from "vitest";
import { flatDocument } from "../../core/study/flat.js";
import { chartsOf } from "../../report/choose.js";
import { cellsAlong } from "../../report/map-cells.js";
import { potentialCharts } from "../../report/potentials.js";
import { reporter } from "../../report/report.js";
import { viewOf } from "../../report/view.js";
import { expectNear } from "../support/assertions.js";
import { resolveStudy } from "../support/resolve.js";
import { EXAMPLES, example } from "../support/solve.js";

const counted = (count, step = 1) => Array.from({ length: count }, (_, k) => k * step);
const nest = (axes, at, places = []) =>
  axes.length === 0 ? at(...places) : axes[0].values.map((value) => nest(axes.slice(1), at, [...places, value]));

function result(lists, meanAt, stderr = 0.01) {
  const axes = Object.entries(lists).map(([name, values]) => ({ name, values }));
  return { axes, mean: nest(axes, meanAt), stderr: nest(axes, () => stderr) };
}

const view = (results, job = {}, warnings = [], study = undefined) =>
  viewOf({
    document: flatDocument({ version: "test", job, results, warnings }),
    presentation: {},
    directory: "none",
    study,
  });
const charts = (name, stored, job = {}) => chartsOf(view({ [name]: stored }, job).results[0]);
const reportOf = (...content) => reporter(undefined, {})(view(...content));
const time = counted(5, 10);

test.each([
  ["adiabatic-population", { time, state: [0, 1] }, ["band time"]],
  ["transmission", { state: [0, 1, 2] }, ["bars"]],
  ["momentum-histogram", { momentum: [0.5, 1.5, 2.5] }, ["steps momentum"]],
  ["free-energy", { variable: [-1, 0, 0.1, 2] }, ["band variable"]],
  ["free-energy", { variable: [-1, 0, 0.1, 2], "second-variable": [0, 1, 2] }, ["heat map variable"]],
  ["overlap", { window: counted(4), "other-window": counted(4) }, ["heat map window"]],
  ["window-mean", { window: counted(4), variable: ["x", "y"] }, ["markers window"]],
  [
    "density",
    { time, state: [0, 1], "position-x": counted(9, 0.5) },
    ["band position-x", "heat map time", "heat map time"],
  ],
  ["density", { time, "position-x": counted(9), "position-y": counted(9) }, ["heat map position-x"]],
  ["mean-sign", {}, ["bars"]],
  ["rate", {}, []],
])("%s over %j gets the plots that suit it", (name, axes, expected) => {
  const kinds = charts(
    name,
    result(axes, () => 0.5),
  ).map(({ kind, style, xLabel = "" }) =>
    `${style ?? kind} ${xLabel.replace(" (a.u.)", "").replace(" ", "-").toLowerCase()}`.trim(),
  );
  expect(kinds).toEqual(expected);
});

test("a list of points is drawn against the quantity that it varies, each point at its own final time", () => {
  const scan = [30, 10, 20].map((k) => ({ "initial.momentum": [k], "time.end": 600 / k }));
  const points = [30, 10, 20].map((k) => result({ time: [0, 600 / k] }, (t) => t));
  const [chart] = charts("position", { axes: [{ name: "point", values: [0, 1, 2] }], points }, { scan });
  expect(chart.xLabel).toBe("Initial momentum (a.u.)");
  expect(chart.series[0].items.map(({ x, mean }) => [x, mean])).toEqual([
    [10, 60],
    [20, 30],
    [30, 20],
  ]);
});

test("rates that span decades are evenly spaced by their logarithms, against the temperature in its unit", async () => {
  const temperature = ["100 K", "200 K", "300 K"];
  const rate = result({ temperature }, (text) => 10 ** (Number.parseFloat(text) / 25 - 20), 0);
  const svg = (await reportOf({ rate }, { scan: { temperature } })).plots.get("rate.svg");
  const heights = [...svg.matchAll(/<circle cx="[\d.]+" cy="([\d.]+)"/g)].map(([, height]) => Number(height));
  expectNear(heights[0] - heights[1], heights[1] - heights[2], 0.2);
  expect(heights[0] - heights[1]).toBeGreaterThan(100);
  const lost = { ...rate, mean: [-1e-20, ...rate.mean.slice(1)] };
  expect((await reportOf({ rate: lost }, { scan: { temperature } })).plots.get("rate.svg")).toContain(">10⁻¹⁰<");
  expect(svg).toMatch(/>10⁻¹⁰<[\s\S]*>Temperature \(K\)</);
});

test("titles and names stay text in HTML and SVG", async () => {
  const text = `=1+1</title></svg><script>&"'\u0007`;
  const stored = result({ time, [text]: [text, "b"] }, () => 1);
  const { html, plots } = await reportOf({ [`../${text}`]: stored }, { title: text }, [text]);
  expect([...plots.keys()]).toEqual([expect.stringMatching(/^[\w-]+\.svg$/)]);
  for (const source of [html, ...plots.values()]) {
    expect(source).toContain("=1+1&lt;/title&gt;&lt;/svg&gt;&lt;script&gt;&amp;&quot;&#39;");
    expect(["<script", "\u0007"].filter((part) => source.includes(part))).toEqual([]);
  }
});

test("a huge result gives a small report that keeps its peak", async () => {
  const long = result({ time: counted(100_000) }, (t) => (t === 54_321 ? 9 : Math.sin(t)));
  const wide = result({ state: counted(8), "position-x": counted(150), "position-y": counted(150) }, (n, x, y) =>
    Math.sin(n + x * y),
  );
  expect(charts("long", long)[0].series[0].items).toContainEqual({ x: 54_321, mean: 9, stderr: 0.01 });
  const { html } = await reportOf({ long, wide }, {}, Array(5000).fill("A warning."));
  expect(html.length).toBeLessThan(1e6);
  expect(html).toMatch(/has 4970 more[\s\S]*4 of 8 are drawn/);
});

test("points of a scan that have grids of their own are each drawn on theirs", () => {
  const points = counted(200).map((k) =>
    result({ "position-x": counted(20, 1 + k / 997), "position-y": counted(30, 1 + k / 991) }, (x) => x),
  );
  const maps = charts(
    "density",
    { axes: [{ name: "seed", values: counted(200) }], points },
    { scan: { seed: counted(200) } },
  );
  const [x, y] = points[199].axes.map(({ values }) => values);
  expect(maps.at(-1)).toMatchObject({ subtitle: "seed = 199; 4 of 200 are drawn", x, y, rows: y.map(() => x) });
});

test("any result can be drawn, with nothing but numbers for coordinates", async () => {
  const number = fc.oneof(fc.constantFrom(null, 0, 1), fc.double({ min: -1e100, max: 1e100, noNaN: true }));
  const values = fc.oneof(fc.uniqueArray(fc.integer({ min: -9, max: 9 }), { maxLength: 4 }), fc.constant(["a", "b"]));
  const axes = fc.dictionary(fc.constantFrom("time", "state", "position-x", "variable"), values, { maxKeys: 3 });
  await fc.assert(
    fc.asyncProperty(
      axes,
      fc.array(number, { minLength: 1, maxLength: 5 }),
      fc.constantFrom(null, 0, 0.1),
      fc.constantFrom("rate", "histogram"),
      async (lists, numbers, stderr, name) => {
        let k = 0;
        const { html } = await reportOf({ [name]: result(lists, () => numbers[k++ % numbers.length], stderr) });
        expect(html).not.toMatch(/NaN|Infinity|could not be drawn/);
      },
    ),
    { numRuns: 400 },
  );
});

test("the potentials of Tully's first model are its own, from the start to the far side", () => {
  const [{ series }] = potentialCharts(resolveStudy(example("bench-tully")).points[0].job, "");
  const diabat = (x) => Math.sign(x) * 0.01 * (1 - Math.exp(-1.6 * Math.abs(x)));
  const places = series[0].items.map(({ x }) => x);
  const upper = places.map((x) => Math.hypot(diabat(x), 0.005 * Math.exp(-x * x)));
  expectNear(
    [1, 2].map((n) => series[n].items.map(({ mean }) => mean)),
    [upper, places.map(diabat)],
    1e-14,
  );
  expectNear([places[0], places.at(-1)], [-12, 12], 2);
});

test("every example's report has its potential and a paper for each method", async () => {
  for (const name of EXAMPLES) {
    const study = resolveStudy(example(name));
    const { html, plots } = await reporter(study, study.presentation)(view({}, study.spec, [], study));
    expect(plots.get("potential.svg"), name).toMatch(/<path d="M[\d.,-]+L/);
    for (const { job } of study.points) expect(html.split("Papers to cite")[1]).toContain(job.method.name);
  }
});

test("a map of a long axis is cut to where something happens, and loses no place there", () => {
  const places = [...Array(1024).keys()];
  expect(cellsAlong(places, (place) => [place === 512 ? 1 : 0]).flat()).toEqual([510, 511, 512, 513, 514]);
  const cells = cellsAlong(places, () => [1]);
  expect([cells.flat(), cells.length <= 100]).toEqual([places, true]);
});
