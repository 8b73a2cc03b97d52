/**
 * Exact answers for two states on one coordinate that `wavepacket` does not report. `potential(x)` gives
 * [V00, V11, V01], the mass is 2000, and the start is on diabatic state 0.
 */
import { complexField, Fourier } from "../../core/numerics/fft.js";

const MASS = 2000;
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const plus = ([a, b], [c, d], factor = 1) => [a + factor * c, b + factor * d];
const size = ([a, b]) => a * a + b * b;
const turn = (angle) => [Math.cos(angle), Math.sin(angle)];

/** The eigenvalues, and the eigenvectors as rows, lower first. */
function levels([first, second, coupling]) {
  const [cos, sin] = turn(Math.atan2(2 * coupling, first - second) / 2);
  const radius = Math.hypot((first - second) / 2, coupling);
  return {
    energies: [-1, 1].map((sign) => (first + second) / 2 + sign * radius),
    vectors: [
      [-sin, cos],
      [cos, sin],
    ],
  };
}

const apply = (matrix, [a, b]) => matrix.map(([left, right]) => plus([left * a[0], left * a[1]], b, right));

/** Split-operator dynamics of a packet of unit width. `look` gets the impurity, and the momenta with their probabilities. */
export function splitOperator({ potential, from, to, points, position, momentum, step, every, end }, look) {
  const xs = Array.from({ length: points }, (_, k) => from + ((to - from) * k) / points);
  const ps = xs.map((_, k) => (2 * Math.PI * (k < points / 2 ? k : k - points)) / (to - from));
  const [surfaces, fourier] = [xs.map((x) => levels(potential(x))), new Fourier([points])];
  const psi = [complexField(points), complexField(points)];
  const get = (k) => psi.map(({ re, im }) => [re[k], im[k]]);
  const set = (k, values) => {
    for (const [n, { re, im }] of psi.entries()) [re[k], im[k]] = values[n];
  };
  const norm = () => xs.reduce((sum, _, k) => sum + size(get(k)[0]) + size(get(k)[1]), 0);
  const flight = () => {
    for (const field of psi) fourier.forward(field);
    for (const [k, p] of ps.entries())
      set(
        k,
        get(k).map((c) => times(c, turn((-p * p * step) / (4 * MASS)))),
      );
    const total = norm();
    const probabilities = ps.map((_, k) => (size(get(k)[0]) + size(get(k)[1])) / total);
    for (const field of psi) fourier.backward(field);
    return probabilities;
  };
  for (const [k, x] of xs.entries())
    set(k, [times([Math.exp(-((x - position) ** 2) / 4), 0], turn(momentum * x)), [0, 0]]);
  for (let done = 1; done <= end / step; done++) {
    flight();
    const scale = 1 / Math.sqrt(norm());
    let [lower, coherence] = [0, [0, 0]];
    for (const [k, { energies, vectors }] of surfaces.entries()) {
      const [[a, b], [c, d]] = vectors;
      const turned = apply(vectors, get(k)).map((part, n) => times(times(part, [scale, 0]), turn(-energies[n] * step)));
      set(
        k,
        apply(
          [
            [a, c],
            [b, d],
          ],
          turned,
        ),
      );
    }
    const probabilities = flight();
    if ((done * step) % every !== 0) continue;
    const total = norm();
    for (const [k, { vectors }] of surfaces.entries()) {
      const [below, [re, im]] = apply(vectors, get(k));
      [lower, coherence] = [lower + size(below) / total, plus(coherence, times(below, [re, -im]), 1 / total)];
    }
    look(done * step, { impurity: 2 * (lower * (1 - lower) - size(coherence)), momenta: ps, probabilities });
  }
}

const matrix = (element) => [0, 1].map((m) => [0, 1].map((n) => element(m, n)));
const product = (a, b) => matrix((m, n) => plus(times(a[m][0], b[0][n]), times(a[m][1], b[1][n])));
const combine = (a, b, factor) => matrix((m, n) => plus(a[m][n], b[m][n], factor));
const complex = (rows, transposed = false) => matrix((m, n) => [transposed ? rows[n][m] : rows[m][n], 0]);

function inverse([[a, b], [c, d]]) {
  const [re, im] = plus(times(a, d), times(b, c), -1);
  const factor = [re, -im].map((part) => part / size([re, im]));
  return matrix((m, n) =>
    plus(
      [0, 0],
      times(
        [
          [d, b],
          [c, a],
        ][m][n],
        factor,
      ),
      m === n ? 1 : -1,
    ),
  );
}

/**
 * Transmission and then reflection, lower state first, at a sharp momentum. The log-derivative Y of the outgoing waves
 * runs from right to left, with the matrix T that takes the wave function here to that at the right end.
 */
export function stationaryScattering(potential, momentum, reach = 15, steps = 15_000) {
  const [left, right] = [-reach, reach].map((x) => levels(potential(x)));
  const energy = left.energies[0] + (momentum * momentum) / (2 * MASS);
  const waves = ({ energies }) =>
    energies
      .map((level) => 2 * MASS * (energy - level))
      .map((k2) => (k2 > 0 ? [0, Math.sqrt(k2)] : [-Math.sqrt(-k2), 0]));
  const diagonal = (values) => matrix((m, n) => (m === n ? values[m] : [0, 0]));
  const zero = matrix(() => [0, 0]);
  const slope = (x, [psi, derivative]) => {
    const [first, second, coupling] = potential(x);
    const wall = complex([
      [first - energy, coupling],
      [coupling, second - energy],
    ]);
    return [derivative, combine(zero, product(wall, psi), 2 * MASS)];
  };
  const moved = (state, by, h) => state.map((part, k) => combine(part, by[k], h));
  const h = (-2 * reach) / steps;
  let Y = product(product(complex(right.vectors, true), diagonal(waves(right))), complex(right.vectors));
  let T = complex(right.vectors);
  for (let k = 0; k < steps; k++) {
    // Y has poles, so each Runge-Kutta step is taken for the wave function, from the identity.
    const [x, state] = [reach + k * h, [matrix((m, n) => [Number(m === n), 0]), Y]];
    const a = slope(x, state);
    const b = slope(x + h / 2, moved(state, a, h / 2));
    const c = slope(x + h / 2, moved(state, b, h / 2));
    const d = slope(x + h, moved(state, c, h));
    const [psi, derivative] = [a, b, b, c, c, d].reduce((sum, part) => moved(sum, part, h / 6), state);
    [Y, T] = [derivative, T].map((part) => product(part, inverse(psi)));
  }
  // At the left end, in its eigenstates, (Y + i k) psi = 2 i k times the incoming wave.
  const back = complex(left.vectors, true);
  const response = inverse(combine(product(product(complex(left.vectors), Y), back), diagonal(waves(left)), 1));
  const psi = response.map(([element]) => times(element, [0, 2 * momentum]));
  const transmitted = product(T, back).map((row) => plus(times(row[0], psi[0]), times(row[1], psi[1])));
  const flux = (amplitudes, side) => amplitudes.map((amplitude, n) => (size(amplitude) * waves(side)[n][1]) / momentum);
  return [...flux(transmitted, right), ...flux([plus(psi[0], [1, 0], -1), psi[1]], left)];
}
