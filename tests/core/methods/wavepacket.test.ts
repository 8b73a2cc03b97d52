import { expect, test } from "vitest";
import { expectNear } from "../../support/assertions.js";
import { paperJob, referenceCurve, secondPopulation } from "../../support/paper-models.js";
import { example, final, solve } from "../../support/solve.js";

const axis = (from, to, points) => ({ from, to, points });

test.each([
  ["tully1", 0.323],
  ["tully2", 0.6611],
  ["modelx", 0.7676],
])("%s follows an independent grid calculation to %d, with no warning", (key, wanted) => {
  const document = solve(paperJob(key, "wavepacket", 50));
  expectNear(secondPopulation(document).at(-1), wanted, 0.001);
  expectNear(secondPopulation(document), referenceCurve(key, "exact_P2"), 0.001);
  expect(document.warnings).toEqual([]);
});

test("the example gives its stated answer, and energy conservation fixes the momentum on each state", () => {
  const job = example("wavepacket");
  const document = solve({ ...job, method: { ...job.method, "by-state": true } });
  expectNear(final(document, "adiabatic-population")[1], 0.323, 0.001);
  expectNear(final(document, "transmission") + document.results.transmission.mean[0], 1, 1e-6);
  expectNear(final(document, "momentum-by-state"), [15, Math.sqrt(15 ** 2 - 2 * 2000 * 0.02)], 0.06);
  expectNear(final(document, "energy"), document.results.energy.mean[0], 1e-7);
});

test("a packet in a two-dimensional oscillator with unequal masses moves classically, while three levels beat", () => {
  const t = 2;
  const document = solve({
    model: {
      coordinates: { x: { mass: 1 }, y: { mass: 4 } },
      common: "x^2/2 + 8*y^2",
      potential: [
        [0, 0.5, 0],
        [0.5, 0, 0.5],
        [0, 0.5, 0],
      ],
    },
    initial: { state: { diabatic: 0 }, position: [1, 0], momentum: [0, 2], width: [0.7, 0.3] },
    method: { name: "wavepacket", grid: [axis(-7, 7, 48), axis(-2.5, 2.5, 35)] },
    time: { step: 0.004, end: t },
  });
  expectNear(final(document, "position"), [Math.cos(t), 0.25 * Math.sin(2 * t)], 3e-5);
  expectNear(final(document, "momentum"), [-Math.sin(t), 2 * Math.cos(2 * t)], 3e-5);
  const stay = Math.cos(t / (2 * Math.SQRT2)) ** 2;
  expectNear(final(document, "diabatic-population"), [stay ** 2, 2 * stay * (1 - stay), (1 - stay) ** 2], 1e-9);
});

test("the sign of the initial state is continuous over a packet that straddles a crossing", () => {
  const job = paperJob("tully1", "wavepacket", 1);
  const { results, warnings } = solve({
    ...job,
    initial: { ...job.initial, position: [0] },
    time: { step: 1, end: 1 },
  });
  // A jump in sign would add kinetic energy without bound as the grid gets finer.
  expect(results.energy.mean[0]).toBeLessThan((15 ** 2 + 2) / 4000 - 0.005);
  expect(warnings).toEqual([expect.stringContaining("transmission and reflection are not final")]);
});

test("a grid point at 0 counts half to each side", () => {
  const { results } = solve({
    model: { coordinates: { x: { mass: 1 } }, potential: "x^2/2" },
    initial: { position: [0], width: [0.6] },
    method: { name: "wavepacket", grid: [axis(-6.3, 6.3, 42)] },
    time: { step: 0.1, end: 1 },
  });
  expectNear([results.transmission.mean, results.reflection.mean], [0.5, 0.5], 1e-9);
});

test("a packet that wraps round is reported, even between two outputs", () => {
  expect(solve(paperJob("tully1", "wavepacket", 25, { grid: [axis(-10, 10, 256)] })).warnings.join()).toMatch(
    /edge of the grid in x and wraps/,
  );
  const job = paperJob("tully1", "wavepacket", 25, { grid: [axis(-12, 12, 256)] });
  expect(solve({ ...job, time: { step: 8, end: 4000 } }).warnings.join()).toMatch(/wraps/);
});

test("a grid that aliases is reported, whether the packet starts too fast or speeds up", () => {
  expect(solve(paperJob("tully2", "wavepacket", 10, { grid: [axis(-20, 20, 192)] })).warnings.join()).toMatch(
    /initial packet has momenta up to 32.7/,
  );
  const papersGrid = [axis(-15, 15, 256), axis(-10, 10, 128)];
  expect(solve(paperJob("well2d", "wavepacket", 5, { grid: papersGrid })).warnings.join()).toMatch(
    /largest momentum in x, 26.8, and aliases/,
  );
});

test("a potential that is not finite on the grid gives no result", () => {
  const job = example("wavepacket", {
    model: { coordinates: { x: { mass: 1 } }, potential: "log(x)" },
    time: { step: 1, end: 1 },
  });
  expect(() => solve(job)).toThrow(/potential must be finite at every point/);
});
