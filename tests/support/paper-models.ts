/** The set-ups of Araujo, Lasser and Schmidt (2024), with grids that converge, and the reference curves for them. */
import fs from "node:fs";

const axis = (from, to, points) => ({ from, to, points });
const lvcWidths = [7.743e-3, 6.68e-3].map((w) => 1 / Math.sqrt(2 * w));

/** name, initial state, position, momentum, width, main steps, main step, grid */
const SET_UPS = {
  tully1: ["tully-1", 0, [-6], [15], [0.75], 9, 200, [axis(-20, 20, 1024)]],
  tully2: ["tully-2", 0, [-7], [30], [0.75], 10, 100, [axis(-20, 20, 1024)]],
  lvc2d: ["lvc-2d", 1, [31.05 / 2, 0], [0, 0], lvcWidths, 11, 100, [axis(-80, 80, 384), axis(-50, 50, 256)]],
  well2d: [
    "well-2d",
    0,
    [-8, 0],
    [20, 0],
    [Math.SQRT1_2, Math.SQRT1_2],
    13,
    100,
    [axis(-15, 15, 384), axis(-10, 10, 192)],
  ],
  modelx: ["model-x", 1, [-12], [15], [0.75], 20, 125, [axis(-30, 34, 2048)]],
};

export function paperJob(key, method, substeps, options = {}) {
  const [name, adiabatic, position, momentum, width, mainSteps, every, grid] = SET_UPS[key];
  return {
    samples: 10_000,
    model: { name },
    initial: { state: { adiabatic }, position, momentum, width },
    method: { name: method, ...(method === "wavepacket" && { grid }), ...options },
    time: { step: every / substeps, end: mainSteps * every, every },
  };
}

export function referenceRows(name) {
  const text = fs.readFileSync(new URL(`../reference/${name}.csv`, import.meta.url), "utf8");
  const [header, ...rows] = text
    .split("\n")
    .filter((line) => line && !line.startsWith("#"))
    .map((line) => line.split(","));
  return rows.map((row) =>
    Object.fromEntries(row.map((cell, k) => [header[k], Number.isNaN(Number(cell)) ? cell : Number(cell)])),
  );
}

export const referenceCurve = (key, column) =>
  referenceRows("fssh2-populations")
    .filter(({ model }) => model === key)
    .map((row) => row[column]);

/** The population of the second adiabatic state at every output time. */
export const secondPopulation = (document) => document.results["adiabatic-population"].mean.map((row) => row[1]);

export const meanDeviation = (a, b) => a.reduce((sum, value, k) => sum + Math.abs(value - b[k]), 0) / a.length;
