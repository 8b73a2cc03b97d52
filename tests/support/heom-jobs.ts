/** Jobs for the hierarchy, and the exact answer where the bath commutes with the Hamiltonian. */

export const SZ = [
  [1, 0],
  [0, -1],
];
export const TUNNELLING = [
  [1, 1],
  [1, -1],
];

export const debye = (reorganisation, cutoff) => ({ debye: { reorganisation, cutoff } });
export const brownian = (reorganisation, frequency, damping) => ({ brownian: { reorganisation, frequency, damping } });

export function spinBoson(density, beta, { method, model, centre = "origin", end = 10, ...more } = {}) {
  return {
    beta,
    model: { potential: TUNNELLING, baths: [{ operator: SZ, ...density }], ...model },
    initial: { state: { diabatic: 0 }, bath: { centre } },
    method: { name: "heom", tolerance: 1e-4, ...method },
    time: { step: 0.05, end, every: 0.5 },
    ...more,
  };
}

export const fmo = (method, temperature = "300 K") => ({
  temperature,
  model: { name: "fmo" },
  initial: { state: { diabatic: 0 } },
  method: { name: "heom", ...method },
  time: { step: "5 fs", end: "1 ps", every: "50 fs" },
});

/** A ground state at 0, and sites with their own Debye baths. */
export function aggregate(sites, dipoles, spectrum = { from: -4, to: 8, points: 49 }) {
  return {
    beta: 1,
    model: {
      potential: [[0, ...dipoles.map(() => 0)], ...sites.map((row) => [0, ...row])],
      dipole: [[0, ...dipoles], ...dipoles.map((dipole) => [dipole, ...dipoles.map(() => 0)])],
      baths: sites.map((_, site) => ({ state: site + 1, ...debye(0.5, 1) })),
    },
    initial: { state: { diabatic: 0 } },
    method: { name: "heom", tolerance: 1e-4, spectrum },
    time: { step: 0.05, end: 5, every: 0.25 },
  };
}

/** The double integral of the correlation function, [re, im], by the midpoint rule in the logarithm of the frequency. */
export function lineBroadening(J, beta, t, points = 20_000) {
  const [lowest, span] = [1e-7, Math.log(1e12)];
  let [re, im] = [0, 0];
  for (let k = 0.5; k < points; k++) {
    const w = lowest * Math.exp((span * k) / points);
    const weight = (J(w) * span) / (Math.PI * w * points);
    re += (weight * 2 * Math.sin((w * t) / 2) ** 2) / Math.tanh((beta * w) / 2);
    im += weight * (Math.sin(w * t) - w * t);
  }
  return [re, im];
}

/** The rows [rho_00, Re rho_01, Im rho_01]. */
export const blochOf = ({ results }) =>
  results["diabatic-population"].mean.map(([first], k) => [first, ...results["diabatic-coherence"].mean[k][0]]);
