/** The rates that the paper compares RPMD with: Marcus theory, the path integral and the instanton. All are log10 of 1/s. */
import { labelled, valueAt, within } from "../../support/comparisons.js";
import { byTheory, electronCases, LOG_RATE } from "../../support/reference-rates.js";

const FEMTOSECOND = 41.341373;
const [SB1, SB2] = ["SB1", "SB2"].map(electronCases);

const logRate = (what, { results }) => ({ what, measured: results[LOG_RATE].mean, error: results[LOG_RATE].stderr });
const share = (what, measured, expected, part) => within({ what, measured }, expected, part * Math.abs(expected));

/** The rows of each case in turn. */
async function overCases(cases, rowsOf) {
  const rows = [];
  for (const [k, one] of cases.entries()) rows.push(...labelled(one.name, await rowsOf(one, k)));
  return rows;
}

/** Later cases cancel more, so they stop where the correlation function has fallen below 1e-3. */
const QUAPI_SETTINGS = [{}, { "time.end": "15 fs" }, { "time.end": "15 fs", "method.sweeps": 80_000 }];
const quapi = (run, k) => run("electron-quapi", { ...SB2[k].settings, ...QUAPI_SETTINGS[k] });

const instanton = (run, { model, settings }) =>
  run("electron-instanton", { ...settings, ...(model === "SB1" && { "method.solvent.to": 4.2 }) });

/** With no coupling to the solvent, the integral over it cancels. The rate is in atomic units. */
async function bareWell(run, { eps }) {
  const { results } = await run("electron-instanton", {
    model: { name: "electron-sb1", parameters: { epsilon: eps, mu: 0 } },
    "method.reactant": "below",
    "method.solvent.points": 4,
  });
  return { what: "log10 k in atomic units", measured: Math.log10(results.rate.mean) };
}

const ANOTHER_LIMIT =
  "The paper used 2,048 beads, which the caps pin, and this is the limit of many, which an independent quadrature confirms.";

export const checks = [
  {
    name: "diabats, Marcus theory and the golden rule",
    rows: (run) =>
      overCases([...SB1, ...SB2], async (expected, k) => {
        const document = await run("electron-theories", expected.settings);
        const {
          coupling,
          "diabat-fit": fit,
          "reorganisation-energy": lambda,
          "driving-force": drive,
        } = document.results;
        const rates = byTheory(document, LOG_RATE);
        const tableVII = [-6.0, -0.2, 3.7, 6.3, 1.6, -10.4][k];
        return [
          share("V12", coupling.mean[0], expected.V12, 1e-3),
          share("slope of the left state", fit.mean[0][1], expected.b_left, 1e-3),
          share("reorganisation energy", lambda.mean[0], expected.lambda, 1e-3),
          within({ what: "driving force", measured: drive.mean[0] }, expected.drive, 1e-3 * expected.drive + 1e-6),
          within({ what: "Marcus", measured: rates.marcus }, tableVII ?? expected.marcus, 0.06),
          within({ what: "golden rule", measured: rates["quantum-golden-rule"] }, expected.golden, 0.01),
        ];
      }),
  },
  {
    name: "the coupling of SB1 I as printed in Table IV",
    async rows(run) {
      const { results } = await run("electron-theories", SB1[0].settings);
      const disputed =
        "An independent grid gives 6.860e-7, which continues the other five cases, so the table seems to have a digit too many.";
      return [{ ...share("V12", results.coupling.mean[0], 6.686e-7, 0.01), disputed }];
    },
  },
  {
    name: "quapi against the golden rule",
    async rows(run) {
      const first = await quapi(run, 0);
      const start = valueAt(first, "flux-correlation", 0).measured;
      const shape = Object.entries({ 2: 0.869, 4: 0.572, 6: 0.289 }).map(([time, expected]) => {
        const { measured, error } = valueAt(first, "flux-correlation", time * FEMTOSECOND);
        return within(
          { what: `SB2 I: C(${time} fs) / C(0)`, measured: measured / start, error: error / start },
          expected,
          0.01,
        );
      });
      const rates = await overCases(SB2.slice(0, 3), async ({ golden }, k) => [
        within(logRate("log k", await quapi(run, k)), golden, 0.1),
      ]);
      return [...rates, ...shape];
    },
  },
  {
    name: "the exact rates as printed in Table IX",
    async rows(run) {
      const disputed =
        "At this weak coupling the golden rule is exact, and its closed form agrees with our path integral.";
      const printed = [
        [6.7, 0.1],
        [8.5, 0.1],
        [9.0, 0.3],
      ];
      const rows = await overCases(SB2.slice(0, 3), async (_, k) => [
        within(logRate("quapi", await quapi(run, k)), ...printed[k]),
      ]);
      const fourth = await run("electron-theories", { ...SB2[3].settings, "model.parameters.friction": 30 });
      const golden = {
        what: "SB2 IV at friction 30: golden rule",
        measured: byTheory(fourth, LOG_RATE)["quantum-golden-rule"],
      };
      return [
        ...rows.map((row, k) => (k < 2 ? { ...row, disputed } : row)),
        {
          ...within(golden, 10.8, 0.9),
          disputed:
            "An independent golden rule gives 9.78; the path integral cancels to one part in thousands here, and ours cannot resolve it.",
        },
      ];
    },
  },
  {
    name: "the instanton's limit against an independent quadrature",
    rows: async (run) => [
      ...(await overCases([...SB1, ...SB2], async (one) => [
        within(logRate("log k", await instanton(run, one)), one.sci, 0.15),
      ])),
      ...(await overCases(SB1.slice(1), async (one, k) => [
        within(await bareWell(run, one), [-10.98, -11.02, -10.99, -10.91, -10.83][k], 0.02),
      ])),
    ],
  },
  {
    name: "the instanton rates as printed in Tables VII to IX",
    async rows(run) {
      const solvated = [-7.9, -1.9, 2.4, 5.6, 5.8, 5.9, 5.1, 6.6, 7.4, 8.6, 8.8, 8.8];
      const bare = [-10.9, -10.8, -10.6, -10.3, -10.3];
      const rows = [
        ...(await overCases([...SB1, ...SB2], async (one, k) => [
          within(logRate("log k", await instanton(run, one)), solvated[k], 0.15),
        ])),
        ...(await overCases(SB1.slice(1), async (one, k) => [within(await bareWell(run, one), bare[k], 0.15)])),
      ];
      // SB1 IV, SB2 V and VI, and the first bare well reproduce.
      return rows.map((row, k) => ([3, 10, 11, 12].includes(k) ? row : { ...row, unlike: ANOTHER_LIMIT }));
    },
  },
  {
    name: "the tunnel splitting of the bare ions in three dimensions",
    async rows(run) {
      const [coupling] = (await run("bare-ions")).results["diabat-coupling"].mean;
      return [
        share("V12 against an independent grid", Math.abs(coupling), 6.52e-5, 0.05),
        share("V12 against the paper", Math.abs(coupling), 6.43e-5, 0.05),
      ];
    },
  },
];
