/** A scheduler with pretend workers and a pretend clock, on a stage whose blocks cost nothing to compute. */
import { Scheduler } from "../../coordinator/schedule/scheduler.js";
import { NOTHING_SAVED, Work } from "../../coordinator/schedule/work.js";
import { blockCount, Reduction, unitsOf } from "../../core/estimators/reduction.js";
import { packTally } from "../../core/estimators/tally.js";

const shape = { sum: { kind: "sum", columns: 1 }, units: { kind: "sum", columns: 1 } };

export function toyStage(units, blockSize = 3) {
  return { name: "toy", unitName: "units", units, blockSize, stepsPerUnit: 1, operationsPerStep: 1, shape };
}

/** Terms of very different sizes, so that any other order of addition shows. */
export function tallyOf(stage, { first, size }) {
  const reduction = new Reduction(stage);
  for (let block = first; block < first + size; block++) {
    const { count } = unitsOf(stage, { first: block, size: 1 });
    reduction.add(
      { first: block, size: 1 },
      { sum: Float64Array.of(Math.sin(block + count) * 10 ** (block % 9)), units: Float64Array.of(count) },
    );
  }
  return reduction.total();
}

export const cleanTotal = (stage) => tallyOf(stage, { first: 0, size: blockCount(stage) });

export class Simulation {
  time = 0;
  halted = undefined;
  workers = [];
  joined = 0;

  /** A block takes `segments` leases. */
  constructor(stages, { segments = 1, saved = stages.map(() => NOTHING_SAVED) } = {}) {
    this.segments = segments;
    this.works = stages.map((stage, point) => new Work(point, { spec: {} }, stage, saved[point]));
    this.scheduler = new Scheduler({
      now: () => this.time,
      log() {},
      advanced() {},
      halt: (reason) => {
        this.halted ??= reason;
      },
    });
    this.scheduler.open(this.works.filter(({ reduction }) => !reduction.isComplete));
  }

  get isOver() {
    return this.halted !== undefined || this.works.every(({ reduction }) => reduction.isComplete);
  }

  add(threads = 1, secondsPerBlock = 0.01) {
    const worker = { name: `w${this.joined++}`, threads, secondsPerBlock, leases: [], history: [], stages: new Map() };
    worker.send = (order) => {
      if (order.kind === "task") worker.stages.set(order.id, JSON.parse(order.stage));
      if (order.kind !== "lease") return;
      if (worker.leases.some(({ thread }) => thread === order.thread))
        throw new Error("A thread got two leases at once.");
      worker.leases.push(order);
      worker.history.push(order);
    };
    this.workers.push(worker);
    this.scheduler.join(worker);
    return worker;
  }

  remove(worker, vanished) {
    this.workers = this.workers.filter((other) => other !== worker);
    this.scheduler.leave(worker, vanished, "test");
  }

  /** Reports on one of a worker's leases, honestly unless `changes` says otherwise. */
  finish(worker, which = 0, changes = {}) {
    const [lease] = worker.leases.splice(which, 1);
    const stage = worker.stages.get(lease.task);
    const done = (lease.numbers?.[0] ?? 0) + 1;
    const honest =
      lease.size === 1 && done < this.segments
        ? { outcome: "segment", numbers: Float64Array.of(done), progress: done / this.segments }
        : { outcome: "tally", numbers: packTally(shape, 0, tallyOf(stage, lease)) };
    const report = {
      kind: "report",
      lease: lease.id,
      seconds: lease.size * worker.secondsPerBlock,
      ...honest,
      ...changes,
    };
    this.scheduler.report(worker, report);
    return report;
  }

  wait(seconds) {
    this.time += seconds;
    this.scheduler.tick();
  }

  /** Lets `act` deal with every busy worker in turn, until the run is over. */
  playOut(act = (worker) => this.finish(worker)) {
    for (let round = 0; !this.isOver; round++) {
      if (round > 20_000) throw new Error("The run is stuck.");
      for (const worker of [...this.workers]) if (worker.leases.length > 0 && !this.isOver) act(worker);
      this.wait(0.1);
    }
  }
}
