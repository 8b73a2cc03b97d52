/** Jobs whose numbers mislead get a warning that names the key to change, and their sound neighbours get none. */
import { describe, expect, test } from "vitest";
import { warningsBefore } from "../../core/study/guards/guards.js";
import { expectNear } from "../support/assertions.js";
import { resolveJob } from "../support/resolve.js";
import { final, solve } from "../support/solve.js";

const before = (job) => warningsBefore(resolveJob(job));
const naming = (pattern) => [expect.stringMatching(pattern)];

describe("a bath", () => {
  const dephasing = (density, end, changes = {}) => ({
    temperature: "77 K",
    model: {
      potential: [
        [0, 0],
        [0, 0],
      ],
      baths: [{ state: 1, ...density }],
    },
    initial: { state: { amplitudes: [1, 1].map((re) => [re, 0]) } },
    method: { name: "ehrenfest" },
    time: { step: "1 fs", end },
    ...changes,
  });
  const debye = (reorganisation, highest, modes) => ({
    debye: { reorganisation: `${reorganisation} cm^-1`, cutoff: "106 cm^-1", highest: `${highest} cm^-1`, modes },
  });

  test.each([
    [debye(35, 106, 100), /debye.highest drops 50%/],
    [{ ohmic: { kondo: 0.1, cutoff: 0.001, highest: 0.001, modes: 100 } }, /ohmic.highest drops 37%/],
  ])("that is cut low says what it drops", (density, pattern) => {
    expect(before(dephasing(density, "60 fs"))).toEqual(naming(pattern));
  });

  test("of too few modes is named, and enough of them give the continuum's coherence", () => {
    expect(before(dephasing(debye(2, 1000, 10), "2 ps"))).toEqual(naming(/model.baths.0.debye.modes/));
    expect(before(dephasing(debye(2, 1000, 10), "200 fs"))).toEqual([]);
    const document = solve(
      dephasing(debye(2, 1000, 200), "2 ps", { samples: 500, time: { step: "4 fs", end: "2 ps" } }),
    );
    expect(document.warnings).toEqual([]);
    expectNear(2 * Math.hypot(...final(document, "diabatic-coherence")[0]), 0.47, 0.08);
  });

  const spinBoson = (parameters) => ({
    beta: 5,
    model: { name: "spin-boson", parameters: { kondo: 0.02, ...parameters } },
    initial: { state: { diabatic: 0 } },
    method: { name: "spin-mapping" },
    time: { step: 0.02, end: 40 },
  });

  test("of a built-in model is named by its parameters, also where it only relaxes the system", () => {
    expect(before(spinBoson({ modes: 8 }))).toEqual(naming(/model.parameters.modes/));
    expect(before(spinBoson({ modes: 400 }))).toEqual([]);
    expect(before(spinBoson({ cutoff: 0.9, highest: 1.8, modes: 400 }))).toEqual(
      naming(/above every mode.*model.parameters.highest/),
    );
  });

  test("on a coordinate is named once it returns the energy", () => {
    const damped = (modes) => ({
      beta: 1,
      model: {
        coordinates: { x: { mass: 1 } },
        potential: "x^2/2",
        baths: [{ coordinate: "x", viscous: { friction: 0.1, cutoff: 3, modes } }],
      },
      initial: { position: [1] },
      method: { name: "adiabatic" },
      time: { step: 0.02, end: 50 },
    });
    expect([5, 500].map((modes) => before(damped(modes)))).toEqual([naming(/viscous.modes/), []]);
  });
});

describe("a step", () => {
  const driven = (field, step) => ({
    samples: 4,
    beta: 1000,
    model: {
      time: "t",
      potential: [
        [0, field],
        [field, 0],
      ],
      baths: [{ state: 1, frequencies: [0.005], couplings: [1e-6] }],
    },
    initial: { state: { diabatic: 0 } },
    method: { name: "decide" },
    time: { step, end: 400 },
  });
  const PULSE = "0.5908*exp(-((t - 205)/1.5)^2)";

  test("that misses a pulse or its carrier is named", () => {
    for (const field of [PULSE, "0.001*cos(pi*t/5)"]) expect(before(driven(field, 20))).toEqual(naming(/time.step/));
    const document = solve(driven(PULSE, 0.2));
    expectNear(final(document, "diabatic-population"), [0, 1], 1e-3);
    expect(document.warnings).toEqual([]);
  });

  const onGrid = (model, momentum, step) =>
    solve({
      model,
      initial: { state: { adiabatic: 0 }, position: [-6], momentum: [momentum], width: [0.75] },
      method: { name: "wavepacket", grid: [{ from: -20, to: 20, points: 512 }] },
      time: { step, end: 1800 },
    });

  test("that is too long for a wave packet is named", () => {
    expect(onGrid({ name: "tully-1" }, 15, 300).warnings).toEqual(naming(/energy drifts.*time.step/));
    const { results, warnings } = onGrid({ name: "tully-1" }, 15, 10);
    expectNear(results.transmission.mean[1], 0.323, 0.001);
    expect(warnings).toEqual([]);
  });

  test("that carries a wave packet over a barrier unseen is named", () => {
    const model = { coordinates: { x: { mass: 2000 } }, potential: "0.2*exp(-9*(x - 0.75)^2)" };
    expect(onGrid(model, 15, 900).warnings).toContainEqual(expect.stringMatching(/In one step.*time.step/));
  });
});

const scattering = (potential, changes = {}) => ({
  samples: 100,
  model: { coordinates: { x: { mass: 1061 } }, potential },
  initial: { position: [-8], momentum: [6], width: [1] },
  method: { name: "fssh2" },
  time: { step: 10, end: 4000 },
  ...changes,
});

describe("a jump in the potential", () => {
  test.each([
    ["if(abs(x) < 1, 0.05, 0)", -1],
    ["0.01 * sign(x - 2) + 0.001*x", 2],
    ["0.01 * abs(x + 12.3) / (x + 12.3)", -12.3],
    [
      [
        [0, "if(x > 0.5, 0.002, 0)"],
        ["if(x > 0.5, 0.002, 0)", 0.01],
      ],
      0.5,
    ],
  ])("%j is found", (potential, place) => {
    const initial = { state: { diabatic: 0 }, position: [-8], momentum: [6], width: [1] };
    expect(before(scattering(potential, { initial }))).toEqual(naming(new RegExp(`jumps at x = ${place}\\. `)));
  });

  test.each([
    "0.01 * abs(x)",
    "if(x < 0, 0.01*exp(x), 0.02 - 0.01*exp(-x))",
    "if(abs(x) < 6, 0.05*exp(-x^2), 0)",
    "if(x < 30, 0.01*(x + 8)^2, 0)",
    "0.01 * atan(50*x)",
  ])("is not found in %s, which has none that matters", (potential) => {
    expect(before(scattering(potential))).toEqual([]);
  });

  test("is found where only a flank of the packet meets it", () => {
    const job = scattering(0, {
      model: {
        coordinates: { x: { mass: 1061 }, y: { mass: 1061 } },
        potential: "if(x^2 + (y - 1)^2 < 0.64, 0.05, 0)",
      },
      initial: { position: [-8, 0], momentum: [6, 0], width: [1, 1] },
    });
    expect(before(job)).toEqual(naming(/jumps at x = -0.8, y = 1\./));
  });

  test("is nothing to a wave packet", () => {
    const method = { name: "wavepacket", grid: [{ from: -30, to: 30, points: 512 }] };
    expect(before(scattering("if(abs(x) < 1, 0.05, 0)", { method }))).toEqual([]);
  });
});

describe("transmission", () => {
  const initial = { position: [6], momentum: [8], width: [1] };
  const far = (changes) =>
    solve(scattering("0.1 * exp(-(x - 12)^2)", { initial, time: { step: 5, end: 1500 }, ...changes }));

  test.each([{ name: "fssh2" }, { name: "wavepacket", grid: [{ from: -15, to: 25, points: 256 }] }])(
    "of $name is questioned when the packet starts beyond the divide, and is right once the job moves that",
    (method) => {
      expect(far({ method }).warnings).toEqual(naming(/transmission.*Set divide/));
      const { results, warnings } = far({ method, divide: 12 });
      expectNear([results.transmission.mean, results.reflection.mean], [0, 1], 1e-3);
      expect(warnings).toEqual([]);
    },
  );

  test.each(["fssh2", "ehrenfest", "spin-mapping"])(
    "of %s is called premature on the crossing, and not after it",
    (name) => {
      const [early, late] = [800, 1800].map((end) =>
        solve({
          samples: 200,
          model: { name: "tully-1" },
          initial: { state: { adiabatic: 0 }, position: [-6], momentum: [15], width: [0.75] },
          method: { name },
          time: { step: 5, end },
        }),
      );
      expect([early.warnings, late.warnings]).toEqual([naming(/transmission.*time.end/), []]);
    },
  );

  test("is questioned also on a slope, and where the packet scatters along the second coordinate", () => {
    expect(solve(scattering("0.1 * exp(-(x - 12)^2) + 0.1/x", { initial })).warnings).toEqual(naming(/Set divide/));
    const second = scattering(0, {
      model: { coordinates: { y: { mass: 2000 }, x: { mass: 2000 } }, potential: "0.05*exp(-x^2) + 0.01*y^2" },
      initial: { position: [0, -6], momentum: [0, 8], width: [0.3, 1] },
    });
    expect(solve(second).warnings).toEqual(naming(/scatters along x.*model.coordinates/));
  });

  test("is premature between the divide and a second crossing", () => {
    const job = scattering(0, {
      model: { name: "tully-2" },
      initial: { state: { adiabatic: 0 }, position: [-8], momentum: [30], width: [0.5] },
      time: { step: 2, end: 620 },
    });
    expect(solve(job).warnings).toEqual(naming(/lies ahead.*time.end/));
  });

  test("of a packet in a well is not remarked on", () => {
    for (const initial of [undefined, { position: [1e-7], momentum: [6] }])
      expect(solve(scattering("0.001 * x^2", initial && { initial })).warnings).toEqual([]);
  });
});
