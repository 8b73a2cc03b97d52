/** Random small problems, and the changes to them that must not matter. A problem is plain numbers, and `jobOf` writes it out. */
import fc from "fast-check";

const matrix = (size, element) =>
  Array.from({ length: size }, (_, m) => Array.from({ length: size }, (_, n) => element(m, n)));
const between = (from, to) => fc.noBias(fc.integer({ min: 0, max: 1000 })).map((k) => from + ((to - from) * k) / 1000);
const list = (length, item) => fc.array(item, { minLength: length, maxLength: length });
const symmetric = (size, diagonal, other) =>
  fc
    .tuple(list(size, diagonal), list(size * size, other))
    .map(([d, o]) => matrix(size, (m, n) => (m === n ? d[m] : o[Math.min(m, n) * size + Math.max(m, n)])));

/** The potential is x^2/2 + constant + slope x. The packet starts in `amplitudes`, and `operator` is measured. */
export const problems = (states) =>
  fc
    .record({
      constant: symmetric(states, between(-0.4, 0.4), between(0.25, 0.5)),
      slope: symmetric(states, between(-0.2, 0.2), between(-0.1, 0.1)),
      operator: symmetric(states, between(-1, 1), between(-0.5, 0.5)),
      angles: list(states, between(0.3, 1.2)),
      position: between(-1, -0.5),
      momentum: between(4, 6),
    })
    .map((drawn) => ({
      ...drawn,
      slope: drawn.slope.map((row, m) => row.map((b, n) => (m === n ? b + 0.6 * (m - (states - 1) / 2) : b))),
      amplitudes: drawn.angles.map((_, m) => Number(m === 0)),
      mass: 10,
      shift: 0,
      origin: 0,
      energy: 1,
      length: 1,
    }));

const EV = 27.211386245988;
const FS = 0.024188843265857;
const ANGSTROM = 0.529177210903;

/** `energy` and `length` are the sizes of the problem's own units, in atomic ones. */
export function unitsOf({ energy, length, isSpelt }) {
  const as = (size, factor, unit) => (value) => (isSpelt ? `${value * size * factor} ${unit}` : value * size);
  return {
    energy: as(energy, EV, "eV"),
    time: as(1 / energy, FS, "fs"),
    length: as(length, ANGSTROM, "angstrom"),
    momentum: (value) => value / length,
    mass: (value) => value / (energy * length * length),
  };
}

/** With `asBath` the oscillator is a mode of a bath, with `isThermal` there is no start, and `isWarm` adds only the temperature. */
export function jobOf(
  problem,
  { asBath = false, isThermal = false, isWarm = false, step = 0.02, end = 2, state: given },
) {
  const { constant, slope, shift, origin, mass, isFree, amplitudes } = problem;
  const units = unitsOf(problem);
  const x = `((x - origin) / L)`;
  const parameters = { E: units.energy(1), ...(!asBath && { L: units.length(1), origin: units.length(origin) }) };
  const potential = matrix(constant.length, (m, n) => {
    const terms = [
      constant[m][n] + (m === n ? shift : 0),
      ...(asBath || !slope[m][n] ? [] : [`${slope[m][n]} * ${x}`]),
    ];
    return terms.length === 1 && terms[0] === 0 ? 0 : `E * (${terms.join(" + ")})`;
  });
  const both = (first, second) => (isFree ? [first, second] : [first]);
  const frequencies = both(0.7, 1.3).map(units.energy);
  const modes = { frequencies, couplings: both(problem.energy ** 1.5, 0) };
  const density = { debye: { reorganisation: units.energy(0.1), cutoff: units.energy(0.7) } };
  const model = asBath
    ? { baths: [{ operator: slope, ...(asBath === "density" ? density : modes) }] }
    : {
        coordinates: { x: { mass: units.mass(mass) }, ...(isFree && { y: { mass: units.mass(3) } }) },
        common: `E * ${x}^2 / 2`,
      };
  const start = {
    position: both(problem.position + origin, 0).map(units.length),
    momentum: both(problem.momentum, 2).map(units.momentum),
    width: problem.isPoint ? undefined : both(0.4, 1).map(units.length),
  };
  const only = amplitudes.indexOf(1);
  const state = given ?? (only >= 0 ? { diabatic: only } : { amplitudes: amplitudes.map((c) => [c, 0]) });
  return {
    model: { parameters, potential, ...model },
    ...((asBath || isThermal || isWarm) && { beta: 1 / problem.energy }),
    ...(!isThermal && {
      initial: { state, ...(!asBath && start) },
      time: { step: units.time(step), end: units.time(end) },
    }),
  };
}

const MATRICES = ["constant", "slope", "operator"];
const withMatrices = (problem, change) => ({
  ...problem,
  ...Object.fromEntries(MATRICES.map((key) => [key, change(problem[key], key)])),
});
const beside = (a, b) =>
  matrix(a.length + b.length, (m, n) => (m < a.length ? (a[m][n] ?? 0) : (b[m - a.length][n - a.length] ?? 0)));

/** The rows of `basis` are the new states. */
function inBasis(problem, basis) {
  const dot = (u, v) => u.reduce((sum, value, k) => sum + value * v[k], 0);
  const element = (a, m, n) =>
    dot(
      basis[m],
      a.map((row) => dot(row, basis[n])),
    );
  return {
    ...withMatrices(problem, (a) => matrix(a.length, (m, n) => element(a, Math.min(m, n), Math.max(m, n)))),
    amplitudes: basis.map((row) => dot(row, problem.amplitudes)),
  };
}

const identity = (size) => matrix(size, (m, n) => Number(m === n));

function rotation(angles) {
  const basis = identity(angles.length);
  for (const [k, angle] of angles.slice(1).entries()) {
    const [c, s, u, v] = [Math.cos(angle), Math.sin(angle), basis[k], basis[k + 1]];
    [basis[k], basis[k + 1]] = [u.map((a, n) => c * a + s * v[n]), u.map((a, n) => c * v[n] - s * a)];
  }
  return basis;
}

/** With `samePaths`, every trajectory is the same and so is every answer, to rounding. Otherwise they agree within their errors. */
export const CHANGES = {
  "uncoupled state": {
    isDynamic: true,
    of: (problem) => ({
      ...withMatrices(problem, (a, key) => beside(a, [[{ constant: 0.5, slope: 2, operator: 0 }[key]]])),
      amplitudes: [...problem.amplitudes, 0],
    }),
  },
  "free coordinate": { isDynamic: true, of: (problem) => ({ ...problem, isFree: true }) },
  "two copies": {
    of: (problem) => ({
      ...withMatrices(problem, (a) => beside(a, a)),
      amplitudes: [0.6, 0.8].flatMap((share) => problem.amplitudes.map((c) => share * c)),
    }),
  },
  permutation: {
    of: (problem) =>
      inBasis(
        problem,
        identity(problem.angles.length).map((_, m, rows) => rows.at(m - 1)),
      ),
  },
  rotation: { of: (problem) => inBasis(problem, rotation(problem.angles)) },
  "shift of the energy": { samePaths: true, of: (problem) => ({ ...problem, shift: 3 }) },
  "shift of the origin": { samePaths: true, of: (problem) => ({ ...problem, origin: 7 }) },
  "other units": { samePaths: true, of: (problem) => ({ ...problem, energy: 2 ** -8, length: 4, isSpelt: true }) },
};

/** The problem beside another whose levels cross its own, with 0.36 of the population. */
export const besideAnother = (problem) => ({
  ...withMatrices(problem, (a) =>
    beside(
      a,
      a.map((row) => row.map((value) => -0.8 * value)),
    ),
  ),
  amplitudes: [0.6, 0.8].flatMap((share) => problem.amplitudes.map((c) => share * c)),
});

/** One point that moves at speed 1, whatever the electrons do. */
export const withHeavyNucleus = (problem) => ({ ...problem, mass: 1e9, momentum: 1e9, isPoint: true });
