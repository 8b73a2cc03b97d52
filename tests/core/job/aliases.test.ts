import { expect, test } from "vitest";
import { ALIASES, asReleased, spelt } from "../../../core/job/aliases.js";
import { valueAt } from "../../../core/job/paths.js";
import { resolveJob, resolveStudy } from "../../support/resolve.js";
import { solve } from "../../support/solve.js";

const axis = (from, to, points) => ({ from, to, points });
const packet = {
  samples: 64,
  model: { name: "tully-1" },
  initial: { state: { diabatic: 0 }, position: [-1], momentum: [8], width: [0.7] },
  time: { step: 10, end: 20 },
};
const pair = { coordinates: { q: { mass: 1 }, s: { mass: 100 } }, potential: "(q^2 - 4)^2/8 + s^2 + q*s/10" };
const diabatise = { grid: { q: axis(-5, 5, 32) }, boundary: 0, solvent: axis(-1, 1, 3) };

/** Jobs in the released spelling. */
const RELEASED = [
  { ...packet, method: { name: "semiclassical-liouville", profile: axis(2, -2, 5), observables: { x: "x" } } },
  { ...packet, method: { name: "spin-path-integral", histogram: { from: 0, to: 20, bins: 4 } } },
  { ...packet, method: { name: "mqc-ivr", momenta: axis(0, 20, 5), rescale: true } },
  { ...packet, method: { name: "qcle-grid", grid: { position: axis(-6, 6, 32), momentum: axis(0, 16, 32) } } },
  { beta: 1, model: pair, time: packet.time, method: { name: "quapi", grid: axis(-2, 2, 16), diabatise } },
  {
    model: pair,
    initial: { position: [0, 0], width: [1, 1] },
    time: { step: 0.001, end: 0.001 },
    method: {
      name: "ehrenfest-liouville",
      quantum: { coordinate: "q", grid: axis(-5, 5, 16) },
      classical: { grid: axis(-5, 5, 16), "momentum-grid": axis(-5, 5, 16) },
      fields: true,
    },
  },
];

test.each(ALIASES)("$released and $current are the same key", (alias) => {
  const written = RELEASED.find((job) => alias.methods.includes(job.method.name) && valueAt(job, alias.released));
  const aliases = ALIASES.filter(({ methods }) => methods.includes(written.method.name));
  const [then, now] = [written, spelt(written, aliases, "current")].map(resolveJob);
  expect([now.options, [...now.observables.keys()]]).toEqual([then.options, [...then.observables.keys()]]);
  expect(valueAt(then.spec, alias.released)).toEqual(valueAt(now.spec, alias.current));
  expect(asReleased(now.spec)).toEqual(then.spec);
  for (const { spec } of [then, now]) expect(resolveJob(spec).spec).toEqual(spec);
});

test("a scan of a released key keeps its axis, in any letter case", () => {
  const { results } = solve({ ...RELEASED[1], scan: { "Method.Histogram.to": [16, 20] } });
  expect(results["momentum-histogram"].axes).toEqual([{ name: "method.histogram.to", values: [16, 20] }]);
});

test("methods that a scan compares take their own released keys", () => {
  const { points } = resolveStudy({ ...RELEASED[1], scan: { "method.name": ["fssh2", "spin-path-integral"] } });
  expect(points.map(({ job }) => job.options["momentum-distribution"]?.bins)).toEqual([undefined, 4]);
});

test("a fault is placed at the key as it was written, and both spellings at once are refused", () => {
  const withMethod = (method) => () => resolveJob({ ...packet, method: { ...RELEASED[2].method, ...method } });
  expect(withMethod({ momenta: axis(0, 20, 1) })).toThrow(/^method.momenta.points is 1/);
  expect(withMethod({ normalise: true })).toThrow(
    /method.rescale is the earlier spelling of method.normalise, and the job has both/,
  );
});
