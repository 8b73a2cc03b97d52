/** The method that the manual shows, and the mistakes that its reader might make. */
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { trajectoryMethod, velocityVerlet } from "../../../core/dynamics/index.js";
import { choose, repeat } from "../../../core/kernel/control.js";
import { resolveJob } from "../../../core/study/resolve.js";
import { expectNear } from "../../support/assertions.js";
import { ROOT } from "../../support/processes.js";
import { outcomeOf, solve } from "../../support/solve.js";

const read = (file) => fs.readFileSync(path.join(ROOT, file), "utf8");

test("the manual shows the file as it is, with one import and at most 20 lines", () => {
  const source = read("core/methods/mean-field/adiabatic.ts");
  expect(read("docs/architecture.md")).toContain(`\`\`\`ts\n${source}\`\`\``);
  expect(source.match(/^import /gm)).toHaveLength(1);
  expect(source.trimEnd().split("\n").length).toBeLessThanOrEqual(20);
});

const time = { step: 0.002, end: 4, every: 1 };
const TIMES = [0, 1, 2, 3, 4];

test("it follows the surface that it is given", () => {
  // The surfaces are x^2/2 -+ 3 x^2/8, with frequencies of 1/2 and sqrt(7)/2.
  const model = {
    coordinates: { x: { mass: 1 } },
    common: "x^2/2",
    potential: [
      [0, "3*x^2/8"],
      ["3*x^2/8", 0],
    ],
  };
  for (const [state, w] of [0.5, Math.sqrt(7) / 2].entries()) {
    const initial = { state: { adiabatic: state }, position: [1] };
    const { results } = solve({ samples: 2, model, initial, method: { name: "adiabatic", state }, time });
    expectNear(
      results.position.mean,
      TIMES.map((t) => Math.cos(w * t)),
      2e-6,
    );
    expectNear(
      results.energy.mean,
      TIMES.map(() => (w * w) / 2),
      2e-6,
    );
    expectNear(results["diabatic-coherence"].mean.at(-1), [state - 0.5, 0], 1e-12);
  }
});

test("a start on another state than its own is refused", () => {
  const job = { model: { name: "tully-1" }, method: { name: "adiabatic" }, time };
  expect(() => solve({ ...job, initial: { state: { adiabatic: 1 }, position: [0] } })).toThrow(
    /method.state is 0, .* Make them agree/,
  );
  expect(() => solve({ ...job, initial: { state: { diabatic: 0 }, position: [0] } })).toThrow(
    /must be an adiabatic state/,
  );
});

// V = x^2/2 + (R - x)^2/2, from x = 1 with the mode at rest at 0. Its frequencies are the golden ratio and its inverse.
const withBath = {
  samples: 2,
  temperature: "0 K",
  model: {
    coordinates: { x: { mass: 1 } },
    potential: "x^2/2",
    baths: [{ coordinate: "x", frequencies: [1], couplings: [1] }],
  },
  initial: { position: [1], bath: { sampling: "classical" } },
  time,
};
const GOLDEN = (1 + Math.sqrt(5)) / 2;
const beats = TIMES.map((t) => (GOLDEN ** 2 * Math.cos(GOLDEN * t) + Math.cos(t / GOLDEN)) / (1 + GOLDEN ** 2));

test("with a bath it beats between the two normal modes", () => {
  const { results } = solve({ ...withBath, method: { name: "adiabatic" } });
  expectNear(results.position.mean, beats, 5e-6);
  expectNear(
    results.energy.mean,
    TIMES.map(() => 1),
    5e-6,
  );
});

describe("another step, with that bath", () => {
  const verlet = (system, nuclei, dt) => velocityVerlet(system, nuclei, dt, (at) => at.force(0));
  function positions(step) {
    const method = trajectoryMethod({
      name: "trial",
      options: {},
      start: ({ system, initial, random }) => system.sample(initial, random),
      step: ({ system, dt }, nuclei) => step(system, nuclei, dt),
      populations: (_, at) => at.allOn(0),
    });
    return outcomeOf(resolveJob({ ...withBath, method: { name: "trial" } }, [method])).results.position.mean;
  }

  test("may end with a drift, or with a kick after a loop", () => {
    const driftKickDrift = (system, nuclei, dt) => {
      const midway = system.drift(nuclei, dt / 2);
      return system.drift(system.accelerate(midway, system.surfacesAt(midway).force(0), dt), dt / 2);
    };
    expectNear(positions(driftKickDrift), beats, 5e-6);
    const mixed = (system, nuclei, dt) =>
      repeat(2, driftKickDrift(system, nuclei, dt / 2), (now) => verlet(system, now, dt / 4));
    expectNear(positions(mixed), beats, 5e-6);
  });

  test.each([
    ["is taken again", (system, nuclei, dt) => verlet(system, nuclei, dt)],
    ["is taken again in a loop", (system, nuclei, dt) => repeat(2, nuclei, (now) => verlet(system, now, dt / 2))],
    ["is dropped", (_, nuclei) => nuclei],
    ["is dropped in some lanes", (_, nuclei, __, trial) => choose(trial.position[0].lessThan(0), nuclei, trial)],
  ])("throws if a trial step %s, and names the line", (_, after) => {
    const step = (system, nuclei, dt) => after(system, nuclei, dt, verlet(system, nuclei, dt));
    expect(() => positions(step)).toThrow(
      /nuclei are spent: their baths have since moved, at \S*new-method.test.ts:\d+/,
    );
  });

  test("may undo a trial step", () => {
    const step = (system, nuclei, dt) => {
      const undo = system.remember();
      verlet(system, nuclei, 5 * dt);
      undo();
      return verlet(system, nuclei, dt);
    };
    expectNear(positions(step), beats, 5e-6);
  });

  test("throws if a value leaves its loop by the side, and names the line", () => {
    const step = (system, nuclei, dt) => {
      let inside;
      repeat(2, nuclei.momentum, (momentum) => {
        inside = momentum;
        return momentum;
      });
      return verlet(system, { ...nuclei, momentum: inside }, dt);
    };
    expect(() => positions(step)).toThrow(/used outside the entry, loop[\s\S]*traced at \S*new-method.test.ts:\d+/);
  });
});
