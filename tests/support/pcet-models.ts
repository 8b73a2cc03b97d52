/** Models I to III of Pierre et al. (2017), as the `model` of a job. The states are DD, DA, AD and AA, electron first. */
const MASS = 22_000;

function pcet(frequency, parabolas, [donorProton, acceptorProton, electron, both]) {
  const [DD, DA, AD, AA] = parabolas.map(([a, b, c]) => `${a} * s^2 + ${b} * s + ${c}`);
  return {
    coordinates: { s: { mass: MASS } },
    potential: [
      [DD, donorProton, electron, both],
      [donorProton, DA, both, electron],
      [electron, both, AD, acceptorProton],
      [both, electron, acceptorProton, AA],
    ],
    baths: [{ coordinate: "s", viscous: { friction: MASS * frequency, cutoff: frequency, modes: 12 } }],
  };
}

// biome-ignore format: one line for each model's parabolas
export const PCET_MODELS = [
  pcet(3.72e-4, [[0.0015, 0.0075, -0.0041], [0.0015, 0.0055, 0.0072], [0.0015, -0.0055, 0.0072], [0.0015, -0.0075, -0.0041]], [9.7e-5, 9.7e-5, 2.5e-3, 1.8e-4]),
  pcet(4e-4, [[0.0015, 0.0072, -0.0018], [0.0018, 0.0058, -0.0013], [0.0018, -0.0061, 0.0034], [0.0016, -0.0083, -0.0018]], [1.1e-3, 1.4e-3, 1.2e-4, 1.2e-4]),
  pcet(3.72e-4, [[0.0015, 0.008, 0.0009], [0.0015, 0.0098, 0.013], [0.0015, -0.0056, -0.0095], [0.0015, -0.013, 0.0009]], [6.9e-4, 6.9e-4, 2.5e-3, 1.8e-4]),
];
