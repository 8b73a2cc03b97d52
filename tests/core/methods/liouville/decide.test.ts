import { expect, test } from "vitest";
import { expectNear } from "../../../support/assertions.js";
import { exampleWith } from "../../../support/comparisons.js";
import { solve } from "../../../support/solve.js";

/** A classical bath at 0 K starts at rest, so there is one trajectory. */
const AT_REST = { beta: undefined, temperature: "0 K", "initial.bath": { sampling: "classical" } };
const alone = (name, settings) => solve(exampleWith(name, { ...AT_REST, ...settings }));

test.each([
  [0, [-0.671494, 0.0428251, 0.3464726, -0.4129201]],
  [0.4, [0.6668966, 0.3254005, 0.0269344, -0.2064778]],
])("one trajectory of the spin with bias %d is that of an independent code, and keeps its invariants", (bias, sz) => {
  const { results } = alone("validation/decide-spin-boson", { "model.parameters.bias": bias, "time.step": 0.02 });
  expectNear(results.observable.mean.slice(1), sz, 1e-6);
  expectNear([results.trace.mean, results["operator-norm"].mean], Array(10).fill(1), 1e-6);
  expectNear(results.energy.mean, Array(5).fill(bias), 1e-6);
});

test("one trajectory of the FMO complex is that of an independent code, negative populations and all", () => {
  const { results } = alone("validation/decide-fmo", { time: { step: "1 fs", end: "1000 fs", every: "500 fs" } });
  const sites = results["diabatic-population"].mean.slice(1).map((row) => row.slice(0, 3));
  expectNear(sites, [0.7894, -0.01364, 0.10145, 0.9052, -0.37208, 0.24838], 2e-5);
});

test("the laser pulse fills the donor in both frames, and a step too long for the carrier is warned of", () => {
  const run = (rotating, step) =>
    alone("laser-pulse", { "model.parameters": { rotating }, time: { step, end: "600 fs", every: "200 fs" } });
  const donor = ({ results }) => results["diabatic-population"].mean.slice(1).map((row) => row[1]);
  expectNear(donor(run(1, "1 fs")), [0.23486, 0.24448, 0.26558], 2e-5);
  expectNear(donor(run(0, "0.05 fs")), [0.23486, 0.24369, 0.26321], 1e-4);
  expect(run(0, "1 fs").warnings).toEqual([expect.stringMatching(/norm of the operators.*Shorten time.step/)]);
});

/** The equations as they are written, with a complex number for every element and no use of symmetry or linearity. */
function plainDecide({ h, baths, state }, dt, steps) {
  const L = state.length;
  const range = [...Array(L).keys()];
  const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
  const total = (terms) => terms.reduce(([a, b], [c, d]) => [a + c, b + d], [0, 0]);
  const matrix = (element) => range.map((a) => range.map((b) => element(a, b)));
  const combine = (terms) => matrix((a, b) => total(terms.map(([factor, x]) => times(factor, x[a][b]))));
  const dot = (x, y) => matrix((a, b) => total(range.map((k) => times(x[a][k], y[k][b]))));
  const identity = matrix((a, b) => [a === b ? 1 : 0, 0]);
  const modes = baths.flatMap(({ operator, frequencies, couplings }) =>
    frequencies.map((w, j) => ({ operator, w, c: couplings[j] })),
  );
  const rates = (y, t) => {
    const [E, R, P] = [(m, n) => y[m * L + n], (j) => y[L * L + j], (j) => y[L * L + modes.length + j]];
    const H = matrix((m, n) =>
      combine([[h(t)[m][n], identity], ...modes.map(({ operator, c }, j) => [[c * operator[m][n], 0], R(j)])]),
    );
    const both = (sign, x, z) => [
      [[0, sign / 2], dot(x, z)],
      [[0, sign / 2], dot(z, x)],
    ];
    const coupled = ({ operator, c }) => matrix((m, n) => [[-c * operator[m][n], 0], E(m, n)]).flat();
    return [
      ...matrix((m, n) =>
        combine(range.flatMap((k) => [...both(1, H[k][m], E(k, n)), ...both(-1, H[n][k], E(m, k))])),
      ).flat(),
      ...modes.map((_, j) => P(j)),
      ...modes.map((mode, j) => combine([[[-(mode.w ** 2), 0], R(j)], ...coupled(mode)])),
    ];
  };
  let y = [
    ...matrix((m, n) => matrix((a, b) => [a === m && b === n ? 1 : 0, 0])).flat(),
    ...[...modes, ...modes].map(() => combine([])),
  ];
  const moved = (...terms) =>
    y.map((x, k) => combine([[[1, 0], x], ...terms.map(([share, rate]) => [[share * dt, 0], rate[k]])]));
  for (let t = 0, step = 0; step < steps; t = ++step * dt) {
    const k1 = rates(y, t);
    const k2 = rates(moved([0.5, k1]), t + dt / 2);
    const k3 = rates(moved([0.5, k2]), t + dt / 2);
    y = moved([1 / 6, k1], [1 / 3, k2], [1 / 3, k3], [1 / 6, rates(moved([1, k3]), t + dt)]);
  }
  const mean = (x) => total(matrix((a, b) => times(times([state[a][0], -state[a][1]], x[a][b]), state[b])).flat());
  return matrix((m, n) => mean(y[n * L + m]));
}

test("a driven complex Hamiltonian with baths on and off the diagonal follows the equations as written", () => {
  const baths = [
    {
      operator: [
        [1, 0.5, 0],
        [0.5, 0, -0.7],
        [0, -0.7, -1],
      ],
      frequencies: [0.7, 1.9],
      couplings: [0.6, 0.9],
    },
    {
      operator: [
        [0, 0, 0],
        [0, 1, 0],
        [0, 0, 0.3],
      ],
      frequencies: [1.2],
      couplings: [0.8],
    },
  ];
  const state = [
    [0.6, 0],
    [0, 0.48],
    [0.64, 0],
  ];
  const h = (t) => [
    [
      [0, 0],
      [0.4 * Math.cos(t), 0.3],
      [0.1, 0],
    ],
    [
      [0.4 * Math.cos(t), -0.3],
      [0.5, 0],
      [0.2, 0.1 * t],
    ],
    [
      [0.1, 0],
      [0.2, -0.1 * t],
      [1, 0],
    ],
  ];
  const { results } = solve({
    temperature: "0 K",
    model: {
      time: "t",
      potential: [
        [0, "0.4*cos(t)", 0.1],
        ["0.4*cos(t)", 0.5, 0.2],
        [0.1, 0.2, 1],
      ],
      imaginary: [
        [0, 0.3, 0],
        [-0.3, 0, "0.1*t"],
        [0, "-0.1*t", 0],
      ],
      baths,
    },
    initial: { state: { amplitudes: state }, bath: { sampling: "classical" } },
    method: { name: "decide" },
    time: { step: 0.2, end: 4 },
  });
  const density = plainDecide({ h, baths, state }, 0.2, 20);
  expectNear(
    results["diabatic-population"].mean[1],
    density.map((row, n) => row[n][0]),
    1e-12,
  );
  expectNear(results["diabatic-coherence"].mean[1], [density[0][1], density[0][2], density[1][2]], 1e-12);
});

test.each([
  [{ adiabatic: 1 }, "origin"],
  [{ diabatic: 0 }, "relaxed"],
])("a thermal start in %j has the bath of an Ehrenfest run, and keeps its energy", (state, centre) => {
  const settings = { samples: 64, initial: { state, bath: { centre } } };
  const { results } = solve(exampleWith("decide", settings));
  const meanField = solve(exampleWith("decide", { ...settings, method: { name: "ehrenfest" } })).results;
  expectNear(results.energy.mean[0], meanField.energy.mean[0], 1e-12);
  expectNear(results["diabatic-population"].mean[0], meanField["diabatic-population"].mean[0], 1e-12);
  expect(results["largest-energy-drift"].mean).toBeLessThan(1e-5);
});
