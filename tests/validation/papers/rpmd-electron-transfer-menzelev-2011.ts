import { parseQuantity } from "../../../core/job/units.js";
import { labelled, scalarOf, within, withinErrors } from "../../support/comparisons.js";
import { native, TOOLCHAIN } from "../../support/kernels.js";
import { referenceRows } from "../../support/paper-models.js";
import { validationJob } from "../../support/validation-jobs.js";
import { forceMiss, KCAL, settle, waterBench } from "../../support/water.js";

const betaAt = (kelvin) => 1 / parseQuantity(`${kelvin} K`);
const { windows: WINDOWS } = validationJob("explicit-electron").method;

/** `surface` is the share of the beads that have left the donor; the paper's f_b is 1 less that in SB2. */
const CASES = {
  "SB2 I": { settings: {}, paper: 6.05, depth: 14.68, gradient: 0.0191, kappa: 0.265, column: "SB2_I" },
  "SB2 III": {
    settings: {
      "model.parameters.epsilon": -0.025,
      "method.surface": 0.25,
      "method.windows.0.duration": 80_000,
      "method.windows.2": { ...WINDOWS[2], to: 0.275, count: 8 },
    },
    paper: 8.54,
    depth: 9.16,
    gradient: 0.019,
    kappa: 0.24,
    column: "SB2_III",
  },
  "SB2 VI": {
    settings: { "model.parameters.epsilon": -0.1, "method.surface": 0.014, "method.windows": WINDOWS.slice(0, 1) },
    paper: 9.52,
    depth: 6.98,
    gradient: 0.0193,
    kappa: 0.39,
  },
  "SB1 I": {
    settings: { "model.name": "electron-sb1", "method.kink": { coordinate: "q", from: 6.14161, to: -6.14161 } },
    paper: -6.55,
    depth: 43.33,
    gradient: 0.0166,
    kappa: 0.27,
    column: "SB1_I",
  },
};

/** -ln p at two places on the way up, against the transfer matrix. */
function profileRows({ results }, column, beta) {
  const { axes, mean, stderr } = results["free-energy"];
  const placeOf = (share) => axes[0].values.findIndex((value) => Math.abs(value - share) < 1e-9);
  const top = placeOf(results.surface.mean);
  return [0.1, 0.2].map((share) => {
    const k = placeOf(share);
    const row = referenceRows("explicit-electron-profile").find(
      ({ f_b }) => Math.abs(f_b - (column.startsWith("SB2") ? 1 - share : share)) < 1e-9,
    );
    const measured = beta * (mean[k] - mean[top]) - results["log-surface-density"].mean;
    return withinErrors({ what: `-ln p at ${share}`, measured, error: beta * stderr[k] }, row[column], {
      margin: 0.03,
    });
  });
}

function partRows(document, { depth, gradient, kappa }, depthTolerance = undefined) {
  const density = scalarOf(document, "log-surface-density");
  return [
    depthTolerance ? within(density, -depth, depthTolerance) : withinErrors(density, -depth),
    ...(depthTolerance ? [] : [within({ what: "the error of ln p*", measured: density.error }, 0, 0.3)]),
    within(scalarOf(document, "mean-gradient"), gradient, 0.05 * gradient),
    within(scalarOf(document, "transmission-coefficient"), kappa, 0.08),
  ];
}

export const checks = [
  {
    name: "RPMD on SB2 I at 1200 K with 256 beads",
    async rows(run) {
      const windows = WINDOWS.map((set) => ({
        ...set,
        spring: [set.spring].flat().map((spring) => 4 * spring),
        duration: (set.duration ?? 15_000) / 2,
      }));
      windows[2].spring = windows[2].spring[0];
      const document = await run("explicit-electron", {
        temperature: "1200 K",
        "method.beads": { q: 256 },
        "method.windows": windows,
        time: { step: 0.125, end: 2000, every: 100 },
      });
      return [
        ...partRows(document, { depth: 12.16, gradient: 0.0351, kappa: 0.233 }, 0.4),
        within(scalarOf(document, "log10-rate-per-second"), 7.64, 0.25),
        ...profileRows(document, "SB2_I_1200K_n256", betaAt(1200)),
      ];
    },
  },
  ...Object.entries(CASES).flatMap(([name, { settings, paper, column, ...parts }]) => [
    {
      name: `the RPMD rate of ${name} against the paper`,
      rows: async (run) => [
        within(scalarOf(await run("explicit-electron", settings), "log10-rate-per-second"), paper, 0.25),
      ],
    },
    {
      name: `the parts of the RPMD rate of ${name} against a transfer matrix and other trajectories`,
      async rows(run) {
        const document = await run("explicit-electron", settings);
        return [...partRows(document, parts), ...(column ? profileRows(document, column, betaAt(300)) : [])];
      },
    },
  ]),
  {
    name: "the energy gap and the first shells of two ions in 430 waters",
    async rows(run) {
      const { observable, "window-spread": spread } = (await run("water-gap")).results;
      const [gap, donor, acceptor] = observable.mean.map((measured, k) => ({
        what: observable.axes[0].values[k],
        measured,
        error: observable.stderr[k],
      }));
      const curvature = (betaAt(300) * spread.mean[0][0] ** 2) / 2;
      return [
        within({ what: "-gap in kcal/mol", measured: -gap.measured / KCAL, error: gap.error / KCAL }, 72, 5),
        within({ what: "beta var(gap) / 2 in kcal/mol", measured: curvature / KCAL }, 69, 15),
        ...labelled(
          "oxygens within 2.7 angstrom",
          [donor, acceptor].map((count) => within(count, 6, 0.5)),
        ),
      ];
    },
  },
  {
    name: "a ring of 1,024 beads on the donor in 430 waters, for 6,000 steps of 0.1",
    async rows() {
      // A step of 0.3 does not resolve the passage of a bead by an oxygen, and the ring then heats until it leaves the ion.
      const backend = TOOLCHAIN && native(TOOLCHAIN.width);
      const [bench, gap] = [waterBench({}, 1024, { backend, step: 0.1, substeps: 10 }), waterBench({}, 1, { backend })];
      settle(gap, 40, 20);
      bench.startFrom(gap);
      for (let cycle = 0; cycle < 12; cycle++) {
        bench.run("draw dynamics");
        bench.run("dynamics", 30);
      }
      bench.run("draw dynamics");
      const states = Array.from({ length: 21 }, (_, k) => {
        bench.run("dynamics", k === 0 ? 0 : 300);
        return bench.measure();
      });
      const drift = Math.max(...states.map(({ energy }) => Math.abs(energy - states[0].energy)));
      const { miss, force } = forceMiss(bench, 1024, [
        [0, 0],
        [1, 300],
        [2, 1023],
        [3, 0],
        [3, 1000],
        [3, 3869],
      ]);
      return [
        within({ what: "largest error of a force, over the largest force", measured: miss / force }, 0, 1e-5),
        within(
          {
            what: "largest change of the energy, over the kinetic energy",
            measured: (bench.beta * drift) / (1.5 * 1024 + 3 * 430),
          },
          0,
          0.01,
        ),
        within(
          {
            what: "least share of the beads on the donor",
            measured: Math.min(...states.map(({ beadCount }) => beadCount)),
          },
          1,
          0.01,
        ),
      ];
    },
  },
  {
    name: "every stage of the atomistic rate, on a short run",
    async rows(run) {
      const { results } = await run("water-short");
      const kinetic = (1.5 * 1024 + 3 * 64) / betaAt(300);
      return [
        within(
          { what: "failed trajectories", measured: results["failed-trajectories"].mean.reduce((a, b) => a + b) },
          0,
          0,
        ),
        within(
          {
            what: "largest energy drift, over the kinetic energy",
            measured: results["largest-energy-drift"].mean / kinetic,
          },
          0,
          0.01,
        ),
      ];
    },
  },
];
