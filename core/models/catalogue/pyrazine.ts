/** The S1 and S2 states of pyrazine: Raab, Worth, Meyer and Cederbaum, J. Chem. Phys. 110, 936 (1999). All numbers are in eV. */
import { integer, quantity } from "../../job/fields.js";
import { parseQuantity } from "../../job/units.js";
import { defineVibronic, EVERY_STATE } from "../vibronic.js";
import { model, of } from "./define.js";

const EV = parseQuantity("1 eV");

/** Wilson's number, the frequency, the coefficients of q in S1 and S2, and those of q^2. The first four make the small model. */
const MODES: readonly (readonly [string, ...number[]])[] = [
  ["10a", 0.1139, 0, 0, -0.01159, -0.01159],
  ["6a", 0.0739, 0.09806, -0.13545, 0, 0],
  ["1", 0.1258, 0.05033, 0.171, 0, 0],
  ["9a", 0.1525, 0.14521, 0.03746, 0, 0],
  ["8a", 0.1961, -0.04448, 0.01677, 0, 0],
  ["2", 0.3788, -0.02473, -0.01619, 0, 0],
  ["4", 0.0937, 0, 0, -0.02252, -0.03445],
  ["5", 0.1219, 0, 0, -0.01825, -0.00265],
  ["6b", 0.0873, 0, 0, -0.00741, -0.00385],
  ["3", 0.1669, 0, 0, 0.05183, 0.04842],
  ["8b", 0.1891, 0, 0, -0.05733, -0.06332],
  ["7b", 0.3769, 0, 0, -0.00333, -0.0004],
  ["16a", 0.0423, 0, 0, 0.01145, -0.01459],
  ["17a", 0.119, 0, 0, -0.0204, -0.00618],
  ["12", 0.1266, 0, 0, -0.04819, -0.0084],
  ["18a", 0.1408, 0, 0, -0.00792, 0.00429],
  ["19a", 0.184, 0, 0, -0.02429, -0.00734],
  ["13", 0.3734, 0, 0, -0.00492, 0.00062],
  ["18b", 0.1318, 0, 0, -0.00277, -0.01179],
  ["14", 0.1425, 0, 0, 0.03924, 0.04],
  ["19b", 0.1756, 0, 0, 0.00992, 0.01246],
  ["20b", 0.3798, 0, 0, -0.0011, 0.00069],
  ["16b", 0.0521, 0, 0, -0.02176, -0.02214],
  ["11", 0.0973, 0, 0, 0.00315, -0.00496],
];

/** Two modes, and half the coefficient of their product in S1 and in S2. */
const ON_DIAGONAL = `
1 2 -0.00163 -0.006, 6a 1 0.00108 -0.00298, 1 8a -0.00154 -0.00311, 1 9a -0.00474 -0.00155, 6a 2 -0.00285 -0.00128,
8a 2 0.00143 0.00713, 9a 2 0.00474 0.00334, 6a 8a 0.00135 0.00203, 6a 9a 0.00204 0.00189, 9a 8a 0.00872 0.01194,
16a 17a 0.001 -0.00091, 4 5 -0.00049 0.00911, 6b 3 0.01321 -0.00661, 6b 8b -0.00717 0.00429, 6b 7b 0.00515 -0.00246,
3 8b -0.03942 -0.03034, 3 7b 0.0017 -0.00185, 8b 7b -0.00204 -0.00388, 12 18a 0.00525 0.00536,
12 19a -0.00485 -0.00097, 12 13 -0.00326 0.00034, 18a 19a 0.00852 0.00209, 18a 13 0.00888 -0.00049,
19a 13 -0.00443 0.00346, 18b 14 0.00016 -0.00884, 18b 19b -0.0025 0.07, 18b 20b 0.00357 -0.01249,
14 19b -0.00197 -0.05, 14 20b -0.00355 0.00265, 19b 20b 0.00623 -0.00422, 16b 11 -0.00624 -0.00261`;

/** The same between the two states. */
const OFF_DIAGONAL = `
1 10a 0.00553, 2 10a 0.00514, 6a 10a 0.01, 8a 10a 0.00799, 9a 10a 0.00126, 4 3 -0.00466, 4 6b -0.01372,
4 7b -0.00031, 4 8b 0.00329, 5 3 -0.00914, 5 6b 0.00598, 5 7b 0.005, 5 8b 0.00961, 16a 12 -0.01056, 16a 13 -0.00226,
16a 18a 0.00559, 16a 19a 0.00401, 17a 12 -0.012, 17a 13 -0.00396, 17a 18a -0.00213, 17a 19a 0.00328, 11 14 -0.0178,
11 18b 0.01281, 11 19b 0.00134, 11 20b -0.00481, 16b 14 -9e-05, 16b 18b 0.00118, 16b 19b -0.00285, 16b 20b -0.00095`;

const TO_S2 = [
  [0, 0, 1],
  [0, 0, 0],
  [1, 0, 0],
];

export const PYRAZINE = model(
  "pyrazine",
  "The conical intersection of S1 and S2 in 4 or 24 dimensionless normal modes (Raab, Worth, Meyer and Cederbaum 1999)",
  {
    modes: integer(4, 24)
      .refine((modes) => modes === 4 || modes === 24, { error: "must be 4 or 24." })
      .default(4),
    delta: of("energy", 0.423 * EV),
    lambda: of("energy", 0.20804 * EV),
    excitation: quantity("energy", "not negative").default(0),
  },
  ({ modes: count, delta, lambda, excitation }) => {
    const modes = MODES.slice(0, count);
    const single = modes.flatMap(([, frequency, ...parts], k) => [
      [EVERY_STATE, EVERY_STATE, (frequency * EV) / 2, 0, k, k],
      ...[0, 1].flatMap((n) => [
        [n, n, parts[n] * EV, 0, k],
        [n, n, parts[2 + n] * EV, 0, k, k],
      ]),
    ]);
    const products = (table: string, ...elements: number[][]): number[][] =>
      table.split(",").flatMap((entry) => {
        const [first, second, ...halves] = entry.trim().split(" ");
        const pair = [first, second]
          .map((wanted) => modes.findIndex(([name]) => name === wanted))
          .sort((a, b) => a - b);
        return pair[0] < 0 ? [] : elements.map((states, n) => [...states, 2 * Number(halves[n]) * EV, 0, ...pair]);
      });
    const terms = [
      [0, 0, -delta, 0],
      [1, 1, delta, 0],
      [0, 1, lambda, 0, 0],
      ...single,
      ...products(ON_DIAGONAL, [0, 0], [1, 1]),
      ...products(OFF_DIAGONAL, [0, 1]),
    ];
    // With an excitation energy, S0 comes first and lies so far below the mean of S1 and S2. Only S2 absorbs.
    const shifted = terms.map(([m, n, ...rest]) => (m === EVERY_STATE ? [m, n, ...rest] : [m + 1, n + 1, ...rest]));
    const all = excitation > 0 ? [[0, 0, -excitation, 0], ...shifted] : terms;
    const labels = excitation > 0 ? ["S0", "S1", "S2"] : ["S1", "S2"];
    const definition = defineVibronic({
      states: labels.length,
      modes: modes.map(([name, frequency]) => ({ name: `v${name}`, mass: 1 / (frequency * EV) })),
      terms: all.filter(([, , value]) => value !== 0),
    });
    return { ...definition, potential: [], labels, ...(excitation > 0 && { dipole: TO_S2 }) };
  },
);
