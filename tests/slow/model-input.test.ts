/** Functions, tables, starts and given series against what is known exactly, and files through the whole command. */
import fs from "node:fs";
import path from "node:path";
import Decimal from "decimal.js";
import fc from "fast-check";
import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { evaluate } from "../../core/formulas/evaluate.js";
import { parseFormula } from "../../core/formulas/parser.js";
import { derivativeBy, independent } from "../../core/kernel/derivative.js";
import { compilePointwise } from "../../core/kernel/pointwise.js";
import { resolveModel } from "../../core/models/declaration.js";
import { initialConditions } from "../../core/models/initial.js";
import { LocalPotential } from "../../core/models/potential/potential.js";
import { readAtoms, readVibrations } from "../../library/data-files/vibrations.js";
import { expectNear } from "../support/assertions.js";
import { loadWith, read } from "../support/data-files.js";
import { AMU, EV, MOLDEN, matrixAt, OPERATOR, template, V0, WATER, WAVENUMBER } from "../support/model-files.js";
import { diabat, jobFile, resultText } from "../support/processes.js";
import { resolveJob } from "../support/resolve.js";
import { final, solve } from "../support/solve.js";

const Exact = Decimal.clone({ precision: 120 });

function exactErf(x) {
  let [term, sum] = [x, x];
  for (let k = 1; k < 400; k++) {
    term = term.mul(x).mul(x).div(-k);
    sum = sum.add(term.div(2 * k + 1));
  }
  return sum.mul(2).div(Exact.acos(-1).sqrt());
}

test.each([
  ["tan(x)", -6, 6, (x) => x.tan()],
  ["asin(x)", -1, 1, (x) => x.asin()],
  ["acos(x)", -1, 1, (x) => x.acos()],
  ["atan2(x, x - 1)", -3, 3, (x) => Exact.atan2(x, new Exact(x.sub(1).toNumber().toPrecision(80)))],
  ["asinh(x)", -50, 50, (x) => x.asinh()],
  ["acosh(x)", 1, 50, (x) => x.acosh()],
  ["atanh(x)", -1, 1, (x) => x.atanh()],
  ["log1p(x)", -1, 3, (x) => x.add(1).ln()],
  ["log10(x)", 0, 50, (x) => x.log(10)],
  ["sech(x)", -30, 30, (x) => x.cosh().pow(-1)],
  ["coth(x)", -5, 5, (x) => x.tanh().pow(-1)],
  ["erf(x)", -3, 3, exactErf],
  ["erfc(x)", -2, 8, (x) => exactErf(x).neg().add(1)],
])("%s is good to six units in the last place, and its slope is its derivative", (text, from, to, exact) => {
  const run = compilePointwise(1, ([input]) => {
    const x = independent(input);
    const value = evaluate(parseFormula(text, ["x"]), new Map([["x", x]]));
    return [value, derivativeBy(x)(value)];
  });
  const inner = Array.from({ length: 16 }, (_, k) => from + (to - from) * (((k + 1) * 0.618034) % 1));
  const places = [...inner, from + 1e-9, to - 1e-9, ...(from < 0 ? [1e-9] : [])];
  const [values, slopes] = run([places]);
  for (const [k, x] of places.entries()) {
    const wanted = exact(new Exact(x.toPrecision(80))).toNumber();
    expect(Math.abs(values[k] / wanted - 1), `at ${x}`).toBeLessThan(6 * Number.EPSILON);
  }
  const [above, below] = [1e-6, -1e-6].map((h) => run([inner.map((x) => x + h)])[0]);
  for (const k of inner.keys()) expectNear((above[k] - below[k]) / 2e-6, slopes[k], 1e-7 * (1 + Math.abs(slopes[k])));
});

const withSlopes = (model) => {
  const resolved = resolveModel(model).model;
  const run = compilePointwise(resolved.coordinates.length, (position) => {
    const local = new LocalPotential(resolved, position);
    const value = local.common.add(local.matrix[0][0]);
    return [value, ...local.gradientOf(value), resolved.isOffTable?.(position).toReal() ?? value.mul(0)];
  });
  return (...position) => run(position.map((x) => [x])).map(([value]) => value);
};
const knots = fc
  .uniqueArray(fc.integer({ min: -20, max: 20 }), { minLength: 4, maxLength: 12 })
  .map((all) => all.map((k) => k / 10));
const plane = { x: { mass: 1 }, y: { mass: 1 } };

test("a table on any grid, in any order, gives back a bicubic with its gradient", () => {
  const f = (x, y) => (x ** 3 - 2 * x + 1) * (y ** 3 + y * y) + x * y;
  const even = fc.constant([-1, -0.5, 0, 0.5, 1, 1.5]);
  fc.assert(
    fc.property(fc.oneof(knots, even), fc.oneof(knots, even), fc.nat(100), fc.nat(100), (xs, ys, a, b) => {
      const file = ys.flatMap((y) => xs.map((x) => [x, y, f(x, y)]));
      const at = withSlopes({
        coordinates: plane,
        tables: { V: { file, units: ["au", "au", "au"] } },
        potential: "V(x, y)",
      });
      const [x, y] = [xs, ys].map(
        (all, k) => Math.min(...all) + ((Math.max(...all) - Math.min(...all)) * [a, b][k]) / 100,
      );
      expectNear(
        at(x, y),
        [f(x, y), (3 * x * x - 2) * (y ** 3 + y * y) + y, (x ** 3 - 2 * x + 1) * (3 * y * y + 2 * y) + x, 0],
        1e-9,
      );
    }),
    { numRuns: 30 },
  );
});

test("the error of a table falls as the fourth power of its spacing", () => {
  const [coarse, fine] = [20, 40].map((count) => {
    const file = Array.from({ length: count + 1 }, (_, k) => 3 * (k / count) ** 1.2).map((x) => [x, Math.sin(x)]);
    const at = withSlopes({
      coordinates: { x: { mass: 1 } },
      tables: { V: { file, units: ["au", "au"] } },
      potential: "V(x)",
    });
    return Math.max(...Array.from({ length: 200 }, (_, k) => Math.abs(at(0.5 + k / 100)[0] - Math.sin(0.5 + k / 100))));
  });
  expectNear(Math.log2(coarse / fine), 4, 0.3);
});

test("beyond its ends a table fails, stays level or goes straight on, and a branch that is not taken asks nothing", () => {
  const beyond = (outside, potential = "V(x)") =>
    withSlopes({
      coordinates: { x: { mass: 1 } },
      tables: { V: { file: [0, 1, 2].map((x) => [x, x * x]), units: ["au", "au"], outside } },
      potential,
    })(3);
  expect([beyond("fail"), beyond("constant"), beyond("linear")]).toEqual([
    [Number.NaN, Number.NaN, 1],
    [4, 0, 0],
    [8, 4, 0],
  ]);
  expect(beyond("fail", "if(x < 2, V(x), 7)")).toEqual([7, 0, 0]);
});

/** The means of x_j x_k and of the kinetic energy. */
function momentsOf({ modes }, { coordinates }) {
  const part = (mode, key, k) => mode[key][mode.coordinates.indexOf(k)] ?? 0;
  const sum = (term) => modes.reduce((so, mode) => so + term(mode), 0);
  return {
    covariance: (j, k) => sum((mode) => part(mode, "position", j) * part(mode, "position", k)),
    kinetic: sum((mode) =>
      coordinates.reduce((so, { mass }, k) => so + part(mode, "momentum", k) ** 2 / (2 * mass), 0),
    ),
  };
}

test("a classical start has the inverse Hessian of its adiabatic state over beta as its covariance", () => {
  // The lower state is x^2 + y^2 - sqrt(1 + (x + y)^2 / 4), whatever the phase of the coupling.
  const { model } = resolveModel({
    coordinates: { x: { mass: 3 }, y: { mass: 2000 } },
    common: "x^2 + y^2",
    potential: [
      ["(x + y) / 2", 0.6],
      [0.6, "-(x + y) / 2"],
    ],
    imaginary: [
      [0, 0.8],
      [-0.8, 0],
    ],
  });
  const { covariance, kinetic } = momentsOf(
    initialConditions({ state: { adiabatic: 0 }, position: [0, 0], distribution: "classical" }, model, 4),
    model,
  );
  expectNear([covariance(0, 0), covariance(0, 1), kinetic], [1.75 / 3 / 4, 0.25 / 3 / 4, 1 / 4], 1e-8);
});

test("a molecule away from its minimum is given its three vibrations, and no rotation", () => {
  const potential = "0.2 * (distance(0, 1) - 1.7)^2 + 0.2 * (distance(0, 2) - 1.7)^2 + 0.08 * (angle(1, 0, 2) - 1.9)^2";
  const { model } = resolveModel({ atoms: read(readAtoms, WATER), potential });
  const { modes, notices } = initialConditions({ distribution: "wigner" }, model, undefined);
  expect([modes.length, notices]).toEqual([3, []]);
  for (const { coordinates, momentum } of modes) {
    for (const axis of [0, 1, 2])
      expectNear(
        momentum.reduce((sum, p, n) => sum + (coordinates[n] % 3 === axis ? p : 0), 0),
        0,
        1e-8,
      );
  }
});

test.each([0, 3000])("the stretch of a Molden file has the thermal spread of its reduced mass at %d K", (kelvin) => {
  const { model } = resolveModel({ atoms: read(readAtoms, MOLDEN), potential: 0 });
  const beta = 315775.02480407 / kelvin;
  const { covariance, kinetic } = momentsOf(
    initialConditions({ distribution: "wigner", modes: read(readVibrations, MOLDEN) }, model, beta),
    model,
  );
  const [w, mass] = [4000 * WAVENUMBER, AMU / (1 / 1.00782503 + 1 / 18.99840316)];
  const excitation = 1 / Math.tanh((beta * w) / 2);
  const bond = covariance(2, 2) - 2 * covariance(2, 5) + covariance(5, 5);
  expectNear([(bond * 2 * mass * w) / excitation, (4 * kinetic) / w / excitation], [1, 1], 1e-8);
});

test("a start that cannot be made, or that the method would not honour, is refused", () => {
  const job =
    (potential, initial, name = "ehrenfest") =>
    () =>
      resolveJob({
        model: { coordinates: plane, potential },
        initial,
        method: { name, ...(name === "wavepacket" && { grid: [0, 1].map(() => ({ from: -5, to: 5, points: 16 })) }) },
        time: { step: 1, end: 1 },
      });
  const wigner = { position: 0, distribution: "wigner" };
  expect(job("x^2 - y^2", wigner)).toThrow(/imaginary frequency/);
  expect(job("abs(x) + y^2", wigner)).toThrow(/not smooth/);
  expect(job("x^2 + y^2", { ...wigner, width: 1 })).toThrow(/Keep one/);
  expect(job("x^2 + y^2", { position: 0, distribution: "classical" })).toThrow(/temperature is missing/);
  expect(job("x^2 + y^2", { points: { file: [[1, 2, 3]], units: ["au"] } })).toThrow(
    /has 3 numbers, but must have 2 positions/,
  );
  expect(
    job(
      "x^2 + y^2",
      {
        points: {
          file: [
            [1, 2],
            [3, 4],
          ],
          units: ["au"],
        },
      },
      "wavepacket",
    ),
  ).toThrow(/cannot start from initial.points/);
});

test("pyrazine has the values of its parameters at all q = 1/2", () => {
  const { model } = resolveModel({ name: "pyrazine", parameters: { modes: 24 } });
  const { re } = matrixAt(
    model,
    model.coordinates.map(() => 0.5),
  );
  expectNear(
    [re[0][0], re[0][1], re[1][1]].map((energy) => energy / EV),
    [0.1535725, 0.102405, 0.93527],
    1e-12,
  );
});

test("a ring in short form gives the populations of the ring that is typed out", () => {
  const bath = { frequencies: [0.5], couplings: [0.5] };
  const sites = [0, 1, 2, 3, 4];
  const typed = {
    potential: sites.map((m) => sites.map((n) => ([1, 4].includes(Math.abs(m - n)) ? -1 : 0))),
    baths: sites.map((state) => ({ ...bath, state })),
  };
  const [short, long] = [{ ring: { sites: 5, hopping: -1 }, baths: [{ ...bath, state: "each" }] }, typed].map((model) =>
    final(
      solve({
        samples: 16,
        beta: 1,
        model,
        initial: { state: { diabatic: 0 } },
        method: { name: "ehrenfest" },
        time: { step: 0.02, end: 2 },
      }),
      "diabatic-population",
    ),
  );
  expectNear(short, long, 1e-10);
});

test("a sum over 3,000 coordinates is accepted typed out or as a family, and has its value", () => {
  const names = Array.from({ length: 3000 }, (_, k) => `q${k}`);
  const typed = {
    coordinates: Object.fromEntries(names.map((name) => [name, { mass: 1 }])),
    potential: names.map((name, k) => `${k}*${name}^2`).join("-"),
  };
  const family = { coordinates: { q: { count: 3000, mass: 1 } }, potential: "-sum(i, i * q[i]^2)" };
  for (const model of [typed, family])
    expect(
      matrixAt(
        resolveModel(model).model,
        names.map(() => 2),
      ).re[0][0],
    ).toBe(-2 * 2999 * 3000);
});

test("WHAM on series of unequal lengths finds a periodic free energy, within its error bars", async () => {
  const random = seedrandom("wham");
  const kT = 300 * 0.0083144626;
  const energy = (degrees) => 8 * Math.cos((degrees * Math.PI) / 90);
  const wrapped = (degrees) => degrees - 360 * Math.round(degrees / 360);
  const draw = (centre) => {
    for (;;) {
      const offset = 160 * (random() - 0.5);
      if (random() < Math.exp(-(energy(centre + offset) + 8 + 0.01 * offset ** 2) / kT))
        return wrapped(centre + offset);
    }
  };
  const centres = Array.from({ length: 18 }, (_, k) => -180 + 20 * k);
  const series = centres.map((centre, k) => [
    `runs/${k}.dat`,
    Array.from({ length: 1500 + 100 * k }, (_, t) => `${t} ${draw(centre)}`).join("\n"),
  ]);
  const files = {
    ...Object.fromEntries(series),
    "runs/meta": centres.map((centre, k) => `${k}.dat ${centre} 0.02`).join("\n"),
  };
  const bins = [{ from: "-180 degree", to: "180 degree", bins: 120, periodic: true }];
  const job = {
    temperature: "300 K",
    method: { name: "free-energy", series: { file: "runs/meta", units: ["degree", "kJ/mol"], bins, blocks: 20 } },
  };
  const { results, warnings } = solve((await loadWith(job, files)).spec);
  const { axes, mean, stderr } = results["free-energy"];
  const exact = axes[0].values.map((angle) => energy((angle * 180) / Math.PI));
  const lowest = mean.indexOf(0);
  const scores = mean.flatMap((value, k) =>
    k === lowest ? [] : (value * 2625.49964 - exact[k] + exact[lowest]) / (stderr[k] * 2625.49964),
  );
  expect(Math.max(...scores.map(Math.abs))).toBeLessThan(4);
  expect(Math.max(...stderr) * 2625.5).toBeLessThan(0.6);
  expect(warnings).toEqual([]);
  await expect(loadWith(job, { ...files, "runs/meta": "# windows\n0.dat -180 0.02 1 310" })).rejects.toThrow(
    /meta:2 .* temperatures of their own/,
  );
});

test("a run needs its files no more, an edited file is another job, and check says what it understood", async () => {
  const job = {
    samples: 8,
    model: { mctdh: "h.op" },
    initial: { state: { diabatic: 1 } },
    method: { name: "spin-mapping" },
    time: { step: 5, end: "2 fs" },
  };
  const { folder, file, out } = jobFile(job);
  const write = (name, text) => fs.writeFileSync(path.join(folder, name), text);
  write("h.op", OPERATOR);
  expect((await diabat(["run", file, "--out", out])).code).toBe(0);
  const stored = jobFile(JSON.parse(resultText(out)).job);
  expect((await diabat(["run", stored.file, "--out", stored.out])).code).toBe(0);
  expect(resultText(stored.out)).toBe(resultText(out));
  const longer = await diabat(["run", file, "--out", out, "--set", "time.end=4 fs"]);
  expect([longer.code, longer.stderr]).toEqual([2, expect.stringMatching(/computed again from time 0/)]);
  write("h.op", OPERATOR.replace("4.0d-1", "0.41"));
  expect((await diabat(["run", file, "--out", out])).stderr).toMatch(/holds a different job: model.mctdh/);
  write("LVC.template", template());
  write("V0.txt", V0);
  const { stdout } = await diabat(["check", file, "--set", "model={sharc-lvc: LVC.template}"]);
  // 0.15 hartree, 0.004^2 / (2 * 0.018), and (2/3) 0.15 * 0.4^2.
  expect(stdout).toMatch(/# +1 +S1 +4.0817 +0.0121 +0.016000\n/);
  expect(stdout).toMatch(/# +1 +q6 +3950.5\n/);
});

const RABI = {
  potential: [
    [0, 0.3],
    [0.3, 0.8],
  ],
};
const MIXTURE = {
  mixture: [
    { weight: 3, diabatic: 0 },
    { weight: 0, diabatic: 0 },
    {
      weight: 1,
      amplitudes: [
        [1, 0],
        [0, 1],
      ],
    },
  ],
};

test.each(["ehrenfest", "spin-mapping", "decide"])(
  "%s from a mixture follows the density matrix of two levels",
  (name) => {
    const job = {
      samples: 4000,
      model: RABI,
      initial: { state: MIXTURE },
      method: { name },
      time: { step: 0.01, end: 2 },
    };
    const { mean, stderr } = solve(job).results["diabatic-population"];
    // The Bloch vector (0, 1/4, 3/4) turns by the angle 2 about (0.6, 0, -0.8).
    const height = 0.75 * (0.64 + 0.36 * Math.cos(2)) + 0.25 * 0.6 * Math.sin(2);
    expectNear(mean.at(-1)[0], (1 + height) / 2, 4 * stderr.at(-1)[0] + 1e-4);
  },
);

test("the states of a mixture are drawn independently, reach a target, and lose what is not linear", () => {
  const job = {
    samples: 2000,
    model: { name: "tully-1" },
    initial: {
      state: { mixture: [0, 0].map((adiabatic) => ({ weight: 1, adiabatic })) },
      position: -6,
      momentum: 15,
      width: 0.75,
    },
    method: { name: "fssh2", "by-state": true },
    time: { step: 10, end: 1500 },
  };
  const twice = solve(job);
  const [half, whole] = [1000, 2000].map(
    (samples) => solve({ ...job, samples, initial: { ...job.initial, state: { adiabatic: 0 } } }).results,
  );
  expect(twice.results.position.mean).not.toEqual(half.position.mean);
  expectNear(twice.results.position.stderr[0][0] / whole.position.stderr[0][0], 1, 0.05);
  expect([twice.results["position-by-state"], twice.warnings]).toEqual([
    undefined,
    [expect.stringMatching(/left out: position-by-state/)],
  ]);
  const { results } = solve({ ...job, target: { result: "transmission", at: { state: 1 }, stderr: 0.02 } });
  expect(results.transmission.stderr[1]).toBeLessThanOrEqual(0.02);
  expect(results["samples-used"].mean).toBeLessThan(2000);
});
