/** The set-ups of the mapping papers that several tests share. */
import { worstOf } from "./outcomes.js";

/** Models 1 to 3 of Cook and co-workers. */
export const oneMode = (number) => {
  const [bias, tunnelling] = { 1: [0, 4], 2: [2, 1], 3: [0, 1] }[number];
  return { name: "one-mode-spin-boson", parameters: { bias, tunnelling } };
};

export const START = [
  [1.2, -0.5],
  [0.4, 0.7],
];

/** One trajectory from the point at which the reference end points start. */
export const single = (model, method, step, end, position = [0.5], momentum = [-0.3]) => ({
  model,
  initial: { position, momentum },
  method: { "mapping-variables": START, ...method },
  time: { step, end },
});

export const SCHEMES = {
  "MInt-121": { integrator: "mint", splitting: "drift-kick-drift" },
  "MInt-212": { integrator: "mint", splitting: "kick-drift-kick" },
  SL: { integrator: "split-liouvillian", splitting: "kick-drift-kick" },
  "DE-121": { integrator: "degenerate-eigenvalue", splitting: "drift-kick-drift" },
  "DE-212": { integrator: "degenerate-eigenvalue", splitting: "kick-drift-kick" },
};

/** Three states on two coordinates, with a trace that varies and nothing harmonic about the couplings. */
export const THREE_STATES = {
  coordinates: { x: { mass: 1 }, y: { mass: 2 } },
  common: "(x^2 + y^2) / 2 + 0.05 * x^4",
  potential: [
    ["x + 0.3*y", "0.7 * cos(y)", "0.2 * x * y"],
    ["0.7 * cos(y)", "0.5 - 0.4*x", "0.6 * exp(-x^2)"],
    ["0.2 * x * y", "0.6 * exp(-x^2)", "tanh(y) - 0.3"],
  ],
};

export const threeStates = (method, step, end, model = THREE_STATES) =>
  single(model, { "mapping-variables": [...START, [-0.6, 0.3]], ...method }, step, end, [0.5, -0.2], [-0.3, 0.4]);

export const largestGap = (a, b) => Math.max(...a.map((value, k) => Math.abs(value - b[k])));

/** The validation row that uses most of its tolerance. */
export function worst(rows) {
  const row = worstOf(rows);
  return { ...row, what: `${row.what}, the worst of ${rows.length}` };
}

export async function inSeries(cases, rowsOf) {
  const rows = [];
  for (const each of cases) rows.push(...(await rowsOf(each)));
  return rows;
}
