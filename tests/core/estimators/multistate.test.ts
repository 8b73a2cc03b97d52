import { expect, test } from "vitest";
import { Densities } from "../../../core/estimators/umbrella/density.js";
import { Multistate } from "../../../core/estimators/umbrella/multistate.js";
import { Samples } from "../../../core/estimators/umbrella/samples.js";
import { expectNear } from "../../support/assertions.js";

/** In units of kT: a narrow well beside a plateau. */
const freeEnergy = (x) => -20 * Math.exp(-((x / 0.25) ** 2));

/** Evenly spaced quantiles of a window's distribution above `from`. */
function quantiles({ centre: [centre], spring: [spring] }, from, count) {
  const places = Array.from({ length: 20_000 }, (_, k) => from + k * 2.5e-4);
  let sum = 0;
  const sums = places.map((x) => (sum += Math.exp(-freeEnergy(x) - (spring * (x - centre) ** 2) / 2)));
  let at = 0;
  return Array.from({ length: count }, (_, k) => {
    while (sums[at] < ((k + 0.5) / count) * sum) at++;
    return places[at];
  });
}

test.each([
  ["mbar", undefined],
  ["wham", 20],
])("%s is not misled by a soft window whose chains never reach its second well", (_, bins) => {
  const stiff = Array.from({ length: 41 }, (_, k) => ({ centre: [0.04 * k], spring: [900] }));
  // In equilibrium this window would spend a fifth of its time in the narrow well, behind a barrier of 12 kT.
  const soft = { centre: [2], spring: [10] };
  const data = [...stiff.flatMap((window) => quantiles(window, -1, 2000)), ...quantiles(soft, 0.5, 2000)];
  const samples = new Samples(
    { windows: [...stiff, soft], chains: 2, records: 1000, width: 1 },
    Float64Array.from(data),
  );
  const multistate = new Multistate(samples, 1, { bins, iterations: 200 });
  const [well, plateau] = new Densities(multistate, [[0], [2]]).at(multistate.whole);
  expect(multistate.whole.isConverged).toBe(true);
  expectNear(Math.log(well / plateau), 20, 0.05);
});
