import { inSeries, worst } from "../../support/mapping-jobs.js";
import { referenceRows } from "../../support/paper-models.js";

const STARTS = { A: 2.9, B: 3.3, C: 2.1 };
const morse = (letter) => ({ "model.name": `morse-${letter.toLowerCase()}`, "initial.position": [STARTS[letter]] });

function curves(document, rows, columns, tolerance) {
  const { mean, stderr } = document.results["diabatic-population"];
  return columns.map((column, n) =>
    worst(
      rows.map((row, k) => ({
        what: `${column} at t = ${row.t}`,
        expected: row[column],
        measured: mean[k][n],
        error: stderr[k][n],
        tolerance,
      })),
    ),
  );
}

const morseCurves = (document, letter, kind, tolerance) =>
  curves(
    document,
    referenceRows("spin-mint-morse"),
    [1, 2, 3].map((n) => `${letter}_${kind}_P${n}`),
    tolerance,
  );

export const checks = [
  {
    name: "the Ohmic spin-boson model",
    rows: (run) =>
      inSeries(
        [
          ["focused", {}],
          ["ehrenfest", { "method.sphere": "Q" }],
          ["full", { "method.sampling": "full", samples: 160_000 }],
        ],
        async ([column, settings]) =>
          curves(await run("spin-mapping-ohmic", settings), referenceRows("spin-mint-ohmic"), [column], 0.012),
      ),
  },
  {
    name: "the Morse models",
    rows: (run) =>
      inSeries(Object.keys(STARTS), async (letter) =>
        morseCurves(await run("spin-mapping-morse", morse(letter)), letter, "W", 0.012),
      ),
  },
  {
    name: "Ehrenfest dynamics on Morse model B",
    async rows(run) {
      const document = await run("spin-mapping-morse", { "method.sphere": "Q", samples: 10_000 });
      return morseCurves(document, "B", "ehrenfest", 0.02);
    },
  },
  {
    name: "exact wave packets on the Morse models",
    rows: (run) =>
      inSeries(Object.keys(STARTS), async (letter) => {
        const method = { name: "wavepacket", grid: [{ from: 0.5, to: 20, points: 1024 }] };
        return morseCurves(
          await run("spin-mapping-morse", { ...morse(letter), method, "time.step": 1 }),
          letter,
          "exact",
          2e-4,
        );
      }),
  },
];
