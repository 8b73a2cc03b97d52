import { expect, test } from "vitest";
import { emitC } from "../../../core/kernel/emit/c.js";
import { layOut } from "../../../core/kernel/emit/layout.js";
import { wasmBackend } from "../../../core/kernel/kernel.js";
import { KernelShelf } from "../../../worker/kernel-shelf.js";
import { resolveStudy } from "../../support/resolve.js";
import { outcomeOf } from "../../support/solve.js";

const job = (name, scan) => ({
  samples: 40,
  model: { name: "tully-1" },
  initial: { state: { adiabatic: 0 }, position: [-3], momentum: [20], width: [1] },
  method: { name },
  time: { step: 10, end: 500 },
  scan,
});

test.each(["fssh2", "ehrenfest", "spin-mapping"])(
  "points of %s that differ in start and seed share a kernel, and keep the bits that they have alone",
  (name) => {
    const { points } = resolveStudy(
      job(name, [{ seed: 1 }, { seed: 2, "initial.momentum.0": 12, "initial.position.0": -2, "initial.width.0": 0.5 }]),
    );
    const built = new Map();
    const sharing = { ...wasmBackend, once: (key, build) => built.get(key) ?? built.set(key, build()).get(key) };
    const shared = points.map(({ job }) => outcomeOf(job, { backends: [sharing] }));
    expect(built.size).toBe(1);
    expect(shared[1]).toEqual(outcomeOf(points[1].job));
    expect(shared[1]).not.toEqual(shared[0]);
  },
);

test("points that differ in a parameter have the same C source, so the compiler runs once", () => {
  const sources = resolveStudy(job("fssh2", { "model.parameters.C": [0.003, 0.007] })).points.map(({ job }) => {
    let source = "";
    const compile = (program) => {
      source = emitC(layOut(program, 4, 4000));
      return wasmBackend.compile(program);
    };
    job.method.prepare(job, job.method.plan(job).next().value, { ...wasmBackend, compile });
    return source;
  });
  expect(sources[0]).toContain("entry0");
  expect(sources[1]).toBe(sources[0]);
});

test("one thread builds a kernel while the others wait, and they go on alone if it dies", async () => {
  const [shelf, first, second] = [new KernelShelf(), {}, {}];
  expect(await shelf.get("a", first)).toBeUndefined();
  const waiting = shelf.get("a", second);
  shelf.put(first, "kernel");
  expect(await waiting).toBe("kernel");
  await shelf.get("b", first);
  const orphan = shelf.get("b", second);
  shelf.put(first, undefined);
  expect(await orphan).toBeUndefined();
});
