import fc from "fast-check";
import { expect, test } from "vitest";
import { Disagreement } from "../../coordinator/schedule/scheduler.js";
import { cleanTotal, Simulation, toyStage } from "./simulation.js";

const holds = ({ first, size }, block) => block >= first && block < first + size;

const EVENTS = [
  "finish",
  "finish",
  "finish",
  "finish",
  "repeat",
  "join",
  "kill",
  "pre-empt",
  "throw",
  "abandon",
  "wait",
  "restart",
  "extend",
];

test("through thousands of random orders of faults, every block counts once and the sum has the same bits", () => {
  const events = fc.array(fc.tuple(fc.constantFrom(...EVENTS), fc.nat(1000)), { maxLength: 150, size: "max" });
  const sizes = fc.array(fc.integer({ min: 1, max: 700 }), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(sizes, fc.constantFrom(1, 1, 3), events, (units, segments, script) => {
      let stages = units.map((count) => toyStage(segments > 1 ? 1 + (count % 40) : count));
      let run = new Simulation(stages, { segments });
      const restart = (more = 0) => {
        // What a checkpoint keeps: an extension drops the last block if it was not full.
        const saved = run.works.map(({ reduction, segments: paused, stage }) => {
          const keeps = (first) => more === 0 || (first + 1) * stage.blockSize <= stage.units;
          return {
            subtrees: reduction.subtrees().filter(({ first }) => keeps(first)),
            segments: new Map([...paused].filter(([first]) => keeps(first))),
          };
        });
        stages = stages.map((stage) => toyStage(stage.units + more));
        run = new Simulation(stages, { segments, saved });
      };
      for (const [event, n] of script) {
        const worker = run.workers[n % run.workers.length];
        const which = worker?.leases.length ? n % worker.leases.length : undefined;
        if (event === "restart" || run.halted) restart();
        else if (event === "extend") restart(n % 20);
        else if (event === "join" || !worker) run.add(1 + (n % 3), 10 ** -(n % 4));
        else if (event === "kill" || event === "pre-empt") run.remove(worker, event === "kill");
        else if (event === "wait" || which === undefined) run.wait(n / 50);
        else if (event === "throw")
          run.finish(worker, which, { outcome: "failed", numbers: undefined, error: "bad luck" });
        else if (event === "abandon") run.finish(worker, which, { outcome: "abandoned", numbers: undefined });
        else if (event === "repeat") run.scheduler.report(worker, run.finish(worker, which));
        else run.finish(worker, which);
        if (run.halted instanceof Disagreement) throw run.halted;
      }
      if (run.halted) restart();
      // Those who are left freeze until their heartbeats time out, and one sound worker must finish alone.
      const survivor = run.add();
      for (const frozen of run.workers.slice(0, -1))
        if (frozen.leases.length === 0 || frozen.name.endsWith("0")) run.remove(frozen, false);
      for (let round = 0; !run.isOver; round++) {
        if (survivor.leases.length > 0) run.finish(survivor);
        else run.wait(1);
        if (round === 100) for (const frozen of run.workers.slice(0, -1)) run.remove(frozen, false);
        if (round > 5000) throw new Error("The run is stuck.");
      }
      expect(run.halted).toBeUndefined();
      expect(run.works.map(({ reduction }) => reduction.total())).toEqual(stages.map(cleanTotal));
    }),
    { numRuns: 3000 },
  );
});

test("leases follow the speed of each worker, and shrink towards the end", () => {
  const run = new Simulation([toyStage(60_000)]);
  const [fast, slow] = [run.add(1, 0.001), run.add(1, 0.05)];
  run.playOut();
  const largest = ({ history }) => Math.max(...history.map(({ size }) => size));
  expect([largest(fast), largest(slow)]).toEqual([256, 8]);
  expect(fast.history.at(-1).size).toBeLessThanOrEqual(2);
});

test("the points of a scan run side by side, each thread staying with its own", () => {
  const run = new Simulation([toyStage(300), toyStage(300)]);
  const workers = [run.add(), run.add()];
  run.playOut();
  expect(workers.map(({ history }) => [...new Set(history.map(({ task }) => task))])).toEqual([[1], [2]]);
});

function withStraggler() {
  const run = new Simulation([toyStage(3), toyStage(3)]);
  const [slow, busy, spare] = [run.add(), run.add(), run.add()];
  run.wait(1);
  expect(spare.leases).toEqual([]);
  run.wait(10);
  expect(spare.leases).toMatchObject([{ task: slow.leases[0].task, first: 0 }]);
  run.finish(spare);
  return { run, slow, busy };
}

test("a straggler is duplicated, and its late result counts once", () => {
  const { run, slow } = withStraggler();
  run.finish(slow);
  expect(run.halted).toBeUndefined();
  expect(run.works[0].reduction.total().units[0]).toBe(3);
});

test("two copies that differ stop the run and name both workers", () => {
  const { run, slow } = withStraggler();
  run.finish(slow, 0, { numbers: Float64Array.of(1, 3) });
  expect(run.halted).toMatchObject({
    kind: "failed",
    message: expect.stringMatching(/Workers w2 and w0 computed different results for units 0 to 2/),
  });
});

const FAILURE = { outcome: "failed", numbers: undefined, error: "boom" };

test.each([1, 5])("a block that always throws fails the run by name, with %i workers", (count) => {
  const run = new Simulation([toyStage(30_000)]);
  for (let k = 0; k < count; k++) run.add(2, 0.001);
  run.playOut((worker) => run.finish(worker, 0, holds(worker.leases[0], 5000) ? FAILURE : {}));
  expect(run.halted).toMatchObject({
    kind: "failed",
    message: expect.stringMatching(/units 15000 to 15002 failed .*: boom/),
  });
});

test("workers that throw on everything do not fail a run that others can finish", () => {
  const run = new Simulation([toyStage(3000)]);
  const broken = [run.add(), run.add(), run.add(), run.add()];
  run.finish(run.add());
  run.playOut((worker) => run.finish(worker, 0, broken.includes(worker) ? FAILURE : {}));
  expect(run.halted).toBeUndefined();
});

test("a block that takes down five workers while others succeed stops the run resumably", () => {
  const run = new Simulation([toyStage(3_000_000)]);
  for (let k = 0; k < 8; k++) run.add(2, 0.0001);
  run.playOut((worker) =>
    worker.leases.some((lease) => holds(lease, 77_777)) ? run.remove(worker, true) : run.finish(worker),
  );
  expect(run.halted).toMatchObject({
    kind: "stopped",
    message: expect.stringMatching(/^5 workers died on units 233331 to 233333/),
  });
  expect(run.workers).toHaveLength(3);
});

test("pre-empted workers never stop a run, however often they hold the same block", () => {
  const run = new Simulation([toyStage(3000)]);
  const steady = run.add();
  for (let k = 0; k < 50; k++) {
    const doomed = run.add();
    run.finish(steady);
    run.remove(doomed, false);
    run.remove(run.add(), false);
    if (run.isOver) break;
  }
  run.playOut();
  expect(run.halted).toBeUndefined();
});

test("nor do workers that are killed without warning, one after another or all at once", () => {
  const run = new Simulation([toyStage(3)], { segments: 30 });
  for (let k = 0; k < 20; k++) {
    const worker = run.add();
    run.wait(2);
    if (k >= 10) run.finish(worker);
    run.remove(worker, true);
  }
  for (const worker of Array.from({ length: 20 }, () => run.add())) run.remove(worker, true);
  run.add();
  run.playOut();
  expect(run.halted).toBeUndefined();
});

test("a malformed report is refused, and its lease stays open", () => {
  const run = new Simulation([toyStage(3)]);
  const worker = run.add();
  const [lease] = worker.leases;
  const report = (changes) =>
    run.scheduler.report(worker, { kind: "report", lease: lease.id, outcome: "tally", seconds: 1, ...changes });
  expect(() => report({ numbers: new Float64Array(5) })).toThrow(/5 numbers in place of 2/);
  expect(() => report({})).toThrow(/no numbers/);
  expect(() => report({ outcome: "segment", numbers: new Float64Array(1), progress: Number.NaN })).toThrow(
    /no valid segment/,
  );
  run.finish(worker);
  expect(run.works[0].reduction.total()).toEqual(cleanTotal(toyStage(3)));
});
