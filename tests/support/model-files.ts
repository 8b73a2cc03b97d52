/** Small model files in the formats of other programs, and ways to look at the models that they give. */
import { compilePointwise } from "../../core/kernel/pointwise.js";
import { potentialAt } from "../../core/models/potential/potential.js";

export const [EV, ANGSTROM, AMU, WAVENUMBER] = [
  1 / 27.211386245988,
  1 / 0.529177210903,
  1822.888486209,
  1 / 219474.6313632,
];

/** The real and imaginary parts of the whole matrix at one position. */
export function matrixAt(model, position, time = 0) {
  const values = compilePointwise(position.length + 1, (inputs) => {
    const { common, matrix, imaginary } = potentialAt(model, inputs.slice(0, -1), inputs.at(-1));
    return [
      ...matrix.flatMap((row, m) => row.map((value, n) => (m === n ? value.add(common) : value))),
      ...imaginary.flat(),
    ];
  })([...position, time].map((x) => [x]));
  const { states } = model;
  const part = (first) =>
    Array.from({ length: states }, (_, m) =>
      Array.from({ length: states }, (_, n) => values[first + m * states + n][0]),
    );
  return { re: part(0), im: part(states * states) };
}

/** Of its two modes with a frequency, one shifts the F along x, and the other stretches the bond. */
export const V0 = `Geometry
 H 1.0 0.0 0.0 -1.0 1.0
 F 9.0 0.0 0.0 0.75 19.0
Frequencies
 -0.0 0.0 0.0 0.0 0.004 0.018
Mass-weighted normal modes
 0 0 0 1 0.0 0.0
 1 0 0 0 0.0 0.0
 0 0 ${Math.sqrt(0.05)} 0 0.0 ${-Math.sqrt(0.95)}
 0 0 0 0 1.0 0.0
 0 1 0 0 0.0 0.0
 0 0 ${Math.sqrt(0.95)} 0 0.0 ${Math.sqrt(0.05)}
`;

const rows = (size, element) =>
  Array.from({ length: size }, (_, m) => Array.from({ length: size }, (_, n) => element(m, n)).join(" ")).join("\n");

/** Two singlets and two triplets. */
export const template = (source = "V0.txt") => `${source}
2 0 2
charge 0 1 0
epsilon
3
1 2 0.15
3 1 0.11
3 2 0.13
eta
1
3 1 2 0.002
kappa
2
1 2 6 -4.0e-03
3 2 5 1.0e-03
lambda
2
1 1 2 5 3.0e-03
1 2 1 5 3.0e-03
lambda_soc
1
5 2 6 I 2.0e-04
gamma
2
1 2 2 5 6 1.0e-04
1 2 2 6 5 1.0e-04
SOC R
${rows(8, (m, n) => (m + n === 3 && m * n === 2 ? 5e-4 : 0))}
SOC I
${rows(8, (m, n) => (m * n === 0 && m + n === 7 ? (n - m) * 1e-4 : 0))}
DMZ R
${rows(8, (m, n) => (m + n === 1 ? 0.4 : 0))}
`;

export const OPERATOR = `OP_DEFINE-SECTION
title
Two states # and a comment
end-title
end-op_define-section

PARAMETER-SECTION
w1 = 0.12 , ev
w2 = 1500, cm-1   # the second
gap = 4.0d-1,EV
k = -0.5*w1^2/gap
mass_b = 2*SQRT[4]
end-parameter-section

HAMILTONIAN-SECTION
-----------------------
modes | el | a
modes | b |
-----------------------
w1          |2 KE
0.5*w1      |2 q^2
4*w2        | 1 | 1 | KE
w2/2        |3 q*q
gap         |1 S2&2
k           |1 S1&2 |2 q
&&&         |3 q^2
I*gap/10    |1 Z1&2
-I*gap/10   |1 Z2&1
end-hamiltonian-section

HAMILTONIAN-SECTION_dipole
modes | el
1.0 |1 S1&2
end-hamiltonian-section
end-operator
`;

export const WATER = "3\nwater\nO 0 0 0.1173\nH 0 0.7572 -0.4692\nH 0 -0.7572 -0.4692\n";

/** The stretch of HF as a displacement, after an imaginary mode and a rotation. */
export const MOLDEN = `[Molden Format]
 [FREQ]
-120.0
3.0
4000.0
[FR-COORD]
H 0.0 0.0 -1.0
F 0.0 0.0 0.75
[FR-NORM-COORD]
vibration 1
1.0 0.0 0.0
0.0 0.0 0.0
 Vibration   2
0.0 1.0 0.0
0.0 0.0 0.0
vibration 3
0.0 0.0 -0.9986
0.0 0.0 0.052974
`;
