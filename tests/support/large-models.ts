/** A ladder of shifted oscillators, each coupled to its neighbours. */
export function ladderJob(states) {
  const element = (m, n) =>
    m === n ? `0.002*${m} + 0.0005*(x - 0.3*${m} + 3)^2` : Math.abs(m - n) === 1 ? "0.001*exp(-x^2/8)" : 0;
  const rows = [...Array(states).keys()];
  return {
    model: { coordinates: { x: { mass: 2000 } }, potential: rows.map((m) => rows.map((n) => element(m, n))) },
    initial: { state: { diabatic: Math.floor(states / 2) }, position: [-2], momentum: [10], width: [0.5] },
    method: { name: "fssh2" },
    time: { step: 5, end: 500, every: 100 },
  };
}
