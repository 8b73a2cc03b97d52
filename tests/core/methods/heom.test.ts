import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { hierarchyOf } from "../../../core/methods/exact/heom/hierarchy.js";
import { pade, poleSeries } from "../../../core/methods/exact/heom/poles.js";
import { expectNear } from "../../support/assertions.js";
import { aggregate, blochOf, brownian, debye, fmo, lineBroadening, SZ, spinBoson } from "../../support/heom-jobs.js";
import { referenceRows } from "../../support/paper-models.js";
import { resolveJob } from "../../support/resolve.js";
import { solve } from "../../support/solve.js";

const SMALL = { depth: 4, terms: 1, tolerance: 1 };
const short = (options = {}) => spinBoson(debye(0.25, 1), 0.5, { end: 2, method: SMALL, ...options });

test("the Padé terms, and the expansion of a Debye bath in them", () => {
  expectNear(
    pade(2).poles.map(({ xi, eta }) => [xi, eta]),
    [6.28502608, 1.00331715, 14.15974743, 2.06811142],
    1e-8,
  );
  const { poles } = resolveJob(short()).model.baths[0].density.shape();
  const { exponentials, terminator } = poleSeries(poles, 0.5, "pade").at(1);
  expectNear(
    [...exponentials.map(({ amplitude: { re, im } }) => [re, im]), terminator],
    [0.97907934, -0.25, 0.19015347, 0, 0.00625],
    1e-8,
  );
});

test("every list of the hierarchy is made once, and knows its neighbours", () => {
  const kinds = fc.array(fc.boolean(), { minLength: 1, maxLength: 4 });
  const property = fc.property(kinds, fc.nat(7), fc.nat(3), (areFast, depth, fastDepth) => {
    // With these rates, the decay of a list spells it in decimal digits.
    const terms = areFast.map((isFast, k) => ({ rate: 10 ** k, isFast }));
    const countOf = (list, { rate }) => Math.floor(list / rate) % 10;
    const isKept = (list) => {
      const sumOf = (kind) => terms.reduce((sum, term) => sum + (term.isFast === kind ? countOf(list, term) : 0), 0);
      return sumOf(true) <= fastDepth && sumOf(false) + 2 * sumOf(true) <= depth;
    };
    const wanted = [...Array(10 ** terms.length).keys()].filter(isKept);
    const { decays, ladders } = hierarchyOf({ terms, depth, fastDepth });
    expect([...decays.toSorted()]).toEqual(wanted);
    for (const [k, { above, below, roots }] of ladders.entries()) {
      const links = [...above].map((matrix, at) => [decays[matrix], decays[below[at]], roots[at]]);
      expect(links.sort(([a], [b]) => a - b)).toEqual(
        wanted
          .filter((list) => isKept(list + terms[k].rate))
          .map((list) => [list, list + terms[k].rate, Math.sqrt(countOf(list, terms[k]) + 1)]),
      );
    }
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
});

test.each([
  ["sb", spinBoson(debye(0.25, 1), 0.5, { end: 2 })],
  ["relaxed", spinBoson(debye(0.25, 1), 0.5, { end: 2, centre: "relaxed" })],
  ["brownian", spinBoson(brownian(0.2, 2, 0.5), 1, { end: 2 })],
  ["ohmic", spinBoson({ ohmic: { kondo: 0.1, cutoff: 2.5 } }, 5, { end: 2 })],
])("with no depth or terms given, the spin-boson curve %s is found", (name, job) => {
  const document = solve(job);
  const rows = referenceRows("heom-spin-boson").slice(0, 5);
  expectNear(
    blochOf(document),
    rows.map((row) => [row[name], row[`${name}_re`], row[`${name}_im`]]),
    3e-4,
  );
  expect(document.warnings).toEqual([]);
  expect(document.results["diabatic-population"].stderr.flat().some(Boolean)).toBe(false);
});

test("a displaced oscillator has its analytic dipole correlation and absorption", () => {
  const { results, warnings } = solve(aggregate([[2]], [1], { from: 1, to: 3, points: 3, damping: 0.2 }));
  const exact = Array.from({ length: 21 }, (_, k) => {
    const [re, im] = lineBroadening((w) => w / (w * w + 1), 1, k / 4, 4000);
    return [Math.exp(-re), -im - k / 2];
  });
  expectNear(
    results["dipole-correlation"].mean,
    exact.map(([size, phase]) => [size * Math.cos(phase), size * Math.sin(phase)]),
    3e-4,
  );
  const absorption = (w) =>
    exact.reduce(
      (sum, [size, phase], k) => sum + (k % 20 ? 1 : 0.5) * size * Math.exp(-k / 20) * Math.cos((w * k) / 4 + phase),
      0,
    ) /
    (4 * Math.PI);
  expectNear(results.absorption.mean, [1, 2, 3].map(absorption), 3e-4);
  expect(warnings).toEqual([]);
});

test("a ground state that is coupled has the dipole correlation of its two eigenstates", () => {
  const dipole = [
    [0.3, 1],
    [1, -0.5],
  ];
  const method = { tolerance: 1e-7, spectrum: { from: -3, to: 3, points: 2 } };
  const { results } = solve(short({ model: { baths: [], dipole }, method }));
  // With U = cos(r t) - i V sin(r t) / r and r^2 = 2, C = <0| U+ mu U mu |0>.
  const exact = [0, 0.5, 1, 1.5, 2].map((t) => {
    const [c, s] = [Math.cos(Math.SQRT2 * t), Math.sin(Math.SQRT2 * t) / Math.SQRT2];
    const [mumu, vmuvmu, muvmu, vmumu] = [1.09, 1.34, -0.31, 0.89];
    return [c * c * mumu + s * s * vmuvmu, c * s * (vmumu - muvmu)];
  });
  expectNear(results["dipole-correlation"].mean, exact, 1e-6);
});

describe("the same physics written another way", () => {
  test("in a basis where the bath's operator is not diagonal, measured by observables", () => {
    // A Hadamard rotation swaps sz and sx, and leaves sz + sx alone.
    const sx = [
      [0, 1],
      [1, 0],
    ];
    const rotated = short({
      model: { baths: [{ operator: sx, ...debye(0.25, 1) }] },
      initial: {
        state: {
          amplitudes: [
            [1, 0],
            [1, 0],
          ],
        },
      },
      observables: { sx, sz: SZ },
    });
    expectNear(
      solve(rotated).results.observable.mean,
      blochOf(solve(short())).map(([first, re]) => [2 * first - 1, 2 * re]),
      1e-10,
    );
  });

  test("in a rotating frame, where the Hamiltonian is complex and driven", () => {
    const time = { step: 0.005, end: 2, every: 0.5 };
    const model = {
      time: "t",
      potential: [
        [2.5, "cos(3 * t)"],
        ["cos(3 * t)", -2.5],
      ],
      imaginary: [
        [0, "-sin(3 * t)"],
        ["sin(3 * t)", 0],
      ],
    };
    const turned = blochOf(solve(short({ time }))).map(([first, re, im], k) => {
      const [cos, sin] = [Math.cos(1.5 * k), Math.sin(1.5 * k)];
      return [first, re * cos + im * sin, im * cos - re * sin];
    });
    expectNear(blochOf(solve(short({ model, time }))), turned, 1e-7);
  });
});

test("a step that is stable but too long is shortened", () => {
  const job = short({ model: { baths: [] }, method: {}, time: { step: 5, end: 50, every: 5 } });
  const { results } = solve({ ...job, beta: undefined, initial: { state: { diabatic: 0 } } });
  const exact = Array.from({ length: 11 }, (_, k) => 1 - Math.sin(Math.SQRT2 * 5 * k) ** 2 / 2);
  expectNear(
    results["diabatic-population"].mean.map(([first]) => first),
    exact,
    1e-4,
  );
});

test("pausing after every step changes no bit", () => {
  const job = spinBoson(brownian(0.2, 2, 0.5), 1, { end: 1, method: SMALL, centre: "relaxed" });
  expect(solve(job, { pause: true })).toEqual(solve(job));
});

test.each([
  [{ method: { depth: 3 } }, /not converged at depth 3.*Raise method.depth/],
  [{ method: { memory: 1.2e-6 } }, /not converged at depth \d.*Raise method.memory/],
  [{ method: { terms: 0 }, beta: 3 }, /not converged with 0 terms.*Raise method.terms/],
  [
    { model: { baths: [{ state: 0, debye: { reorganisation: 0.1, cutoff: 1, highest: 5 } }] } },
    /lacks 13% of the reorg/,
  ],
  [{ initial: { state: { diabatic: 0 }, bath: { sampling: "classical" } } }, /sampling has no effect/],
])("a doubtful answer has a warning: %j", (options, message) => {
  expect(solve(short(options)).warnings.join("\n")).toMatch(message);
});

test("few modes earn no warning, since none is used", () => {
  const baths = [{ operator: SZ, debye: { reorganisation: 0.25, cutoff: 1, modes: 1 } }];
  expect(solve(short({ model: { baths } })).warnings).toEqual([]);
});

test.each([
  [
    fmo({ depth: 12, terms: 2 }),
    /method.depth gives a hierarchy of 354817320 matrices at depth 12, which takes \d+ GB/,
  ],
  [short({ beta: undefined, temperature: "0 K" }), /heom, which needs a temperature above 0 K.*ehrenfest/],
  [short({ initial: { state: { adiabatic: 0 } } }), /cannot start on an adiabatic state/],
  [short({ model: { baths: [{ state: 0, frequencies: [1], couplings: [1] }] } }), /is a list of modes/],
  [short({ model: { coordinates: { x: { mass: 1 } } } }), /takes no named coordinates/],
  [short({ method: { spectrum: { from: 0, to: 1, points: 5 } } }), /model.dipole is missing/],
  [aggregate([[2]], [1], { from: 0, to: 30, points: 5 }), /time.every is too long for the spectrum/],
])("a job beyond the method is refused with the reason: %#", (job, message) => {
  expect(() => resolveJob(job)).toThrow(message);
});
