/** The exact value of a path integral with a finite number of beads, for one coordinate. It shares no code with the engine. */

const times = (a, b) =>
  a.map((row) => {
    const result = new Float64Array(row.length);
    for (const [k, factor] of row.entries()) for (let n = 0; n < row.length; n++) result[n] += factor * b[k][n];
    return result;
  });

function power(matrix, exponent) {
  if (exponent === 1) return matrix;
  const root = power(times(matrix, matrix), Math.floor(exponent / 2));
  return exponent % 2 === 0 ? root : times(root, matrix);
}

/** The diagonal of the discretised exp(-beta H), for each point and state. */
function boltzmann({ potential, common = () => 0, mass, beads, symmetric, points }, beta) {
  const [tau, spacing] = [beta / beads, points[1] - points[0]];
  const cells = points.flatMap((x) => potential(x).map((_, n) => ({ x, n, matrix: potential(x) })));
  const element = (from, to) => {
    const mean = (m, n) => (symmetric ? (from.matrix[m][n] + to.matrix[m][n]) / 2 : from.matrix[m][n]);
    const [left, right] = [from.n, to.n].map((n) => Math.exp(-tau * mean(n, n)));
    const slice = from.n === to.n ? left : -tau * mean(from.n, to.n) * (symmetric ? (left + right) / 2 : left);
    const free = Math.sqrt(mass / (2 * Math.PI * tau)) * Math.exp((-mass * (from.x - to.x) ** 2) / (2 * tau));
    return slice * free * spacing * Math.exp(-tau * common(from.x));
  };
  const whole = power(
    cells.map((from) => Float64Array.from(cells, (to) => element(from, to))),
    beads,
  );
  return cells.map((cell, k) => ({ ...cell, weight: whole[k][k] }));
}

export function transferMatrix(problem) {
  const { beta, potential } = problem;
  const sum = (cells, of = () => 1) => cells.reduce((soFar, cell) => soFar + cell.weight * of(cell), 0);
  const [warmer, cells, colder] = [1 - 1e-5, 1, 1 + 1e-5].map((factor) => boltzmann(problem, beta * factor));
  return {
    energy: Math.log(sum(warmer) / sum(colder)) / (2e-5 * beta),
    "diabatic-population": potential(0).map((_, state) => sum(cells, ({ n }) => (n === state ? 1 : 0)) / sum(cells)),
    position: [sum(cells, ({ x }) => x) / sum(cells)],
  };
}

export const evenPoints = (from, to, count) =>
  Array.from({ length: count }, (_, k) => from + ((to - from) * k) / (count - 1));
