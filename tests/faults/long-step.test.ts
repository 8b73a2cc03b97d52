import { describe, expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { final, solve } from "../support/solve.js";

const axis = (from, to, points) => ({ from, to, points });
const stepped = (job, end) => (step) => solve({ ...job, time: { step, end } });
const drifts = expect.stringMatching(/The energy drifts .* Shorten time\.step/);
const leaps = expect.stringMatching(/In one step the packet moves .* Shorten time\.step/);

describe("qcle-grid", () => {
  const onGrid = (position, momentum) => ({ name: "qcle-grid", grid: [position], "momentum-grid": [momentum] });

  test("names a step that detunes an oscillator, and not one that follows it", () => {
    const model = { coordinates: { x: { mass: 1 } }, potential: "x^2 / 2" };
    const method = onGrid(axis(-8, 8, 48), axis(-8, 8, 48));
    const run = stepped({ model, method, initial: { position: [2], width: [0.7] } }, 5);
    expect(run(1).warnings).toEqual([drifts]);
    const sound = run(0.05);
    expect(sound.warnings).toEqual([]);
    expectNear(final(sound, "position")[0], 2 * Math.cos(5), 0.005);
  });

  test("names the step first where it also tears the density", () => {
    const initial = { state: { adiabatic: 0 }, position: [-6], momentum: [15], width: [0.75] };
    const method = onGrid(axis(-12, 12, 128), axis(5, 27, 96));
    expect(stepped({ model: { name: "tully-1" }, initial, method }, 1500)(300).warnings[0]).toEqual(drifts);
  });

  test("names a step that leaps over a barrier", () => {
    const model = { coordinates: { x: { mass: 2000 } }, potential: "0.2 * exp(-4 * x^2)" };
    const method = onGrid(axis(-16, 16, 192), axis(12, 28, 64));
    const run = stepped({ model, method, initial: { position: [-10], momentum: [20], width: [0.5] } }, 2000);
    expect(run(1000).warnings).toContainEqual(leaps);
  });
});

describe("ehrenfest-liouville", () => {
  const oscillator = (potential, mass, order = 2) => ({
    model: { coordinates: { y: { mass }, x: { mass: 1 } }, potential },
    initial: { position: [1, 2], width: [0.7, 0.7] },
    method: {
      name: "ehrenfest-liouville",
      order,
      quantum: { coordinate: "x", grid: axis(-8, 8, 48) },
      classical: { grid: axis(-8, 8, 24), "momentum-grid": axis(-8, 8, 24) },
    },
  });

  test.each([1, 2])("of order %d names a step that is too long for the wave function", (order) => {
    const run = stepped(oscillator("x^2 / 2 + 0.001 * x * y", 100, order), 5);
    expect(run(1).warnings).toContainEqual(drifts);
    const sound = run(0.005);
    expect(sound.warnings).toEqual([]);
    expectNear(final(sound, "position")[1], 2 * Math.cos(5), 0.01);
  });

  test("does not blame the step for upwind diffusion, or for energy that the coordinates exchange", () => {
    const { results, warnings } = stepped(oscillator("(x^2 + y^2 + x * y) / 2", 1), 1)(0.01);
    expect(results.energy.mean.at(-1) - results.energy.mean[0]).toBeGreaterThan(0.3);
    expect(warnings).toEqual([]);
  });
});

describe("semiclassical-liouville", () => {
  const method = { name: "semiclassical-liouville", points: 8 };
  const morse = (parameters) => {
    const initial = { state: { diabatic: 0 }, position: [5.7], width: [0.1118] };
    return stepped({ model: { name: "exponential-morse", parameters }, initial, method }, 600);
  };
  const typed = (potential, end) => {
    const initial = { state: { diabatic: 0 }, position: [2], width: [0.7] };
    return stepped({ model: { coordinates: { x: { mass: 1 } }, potential }, initial, method }, end);
  };

  test("says what a long step costs, against the 0.108 of a wave packet", () => {
    const long = morse({})(60);
    const [, cost] = long.warnings[0].match(/costs the populations about ([\d.]+), .* Shorten time\.step/);
    expectNear(Number(cost), 0.108 - final(long, "diabatic-population")[1], 0.01);
    expect(morse({})(5).warnings).toEqual([]);
  });

  test("does so too where little is transferred", () => {
    expect(morse({ V: 1e-4 })(150).warnings).toEqual([expect.stringMatching(/costs the populations/)]);
  });

  test("names a step that is too long for the points", () => {
    expect(
      typed(
        [
          ["x^2 / 2", 0],
          [0, "x^2 / 2"],
        ],
        5,
      )(1).warnings,
    ).toEqual([drifts]);
  });

  test("names a step that makes distant levels resonant", () => {
    const { warnings } = typed(
      [
        ["x^2 / 2", 0.02],
        [0.02, "x^2 / 2 + 20 * pi"],
      ],
      3,
    )(0.1);
    expect(warnings).toEqual([expect.stringMatching(/over half a turn in one step. Shorten time\.step/)]);
  });
});
