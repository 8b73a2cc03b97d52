/**
 * Hands out leases and takes in their reports, so that every block is counted exactly once whatever the workers do.
 * It has no sockets, files or timers of its own: whoever drives it supplies the time and calls `tick`.
 */
import { unitsOf } from "../../core/estimators/reduction.js";
import { unpackTally } from "../../core/estimators/tally.js";
import { bytesOf, sha256 } from "../../proto/bytes.js";
import { Halt } from "../../proto/halt.js";
import type { Report } from "../../proto/messages.js";
import { leaseLimit, secondsUntilOverdue, segmentSeconds } from "./pacing.js";
import { recordFailure, recordLoss, suits } from "./retries.js";
import type { Work } from "./work.js";
import { type Grant, type Member, type Peer, type Slot, WorkItem } from "./work-item.js";

const MOST_COPIES = 3;

export interface SchedulerEvents {
  /** In seconds. */
  now(): number;
  log(level: "info" | "warn", fields: Record<string, unknown>, message: string): void;
  /** The stage has something new to save, and may be complete. */
  advanced(work: Work): void;
  halt(reason: Halt): void;
}

export class Scheduler {
  private readonly members = new Map<Peer, Member>();
  private readonly idle = new Set<Slot>();
  /** The open stages, with their task numbers and how many leases each has out. */
  private readonly works = new Map<Work, { id: number; leases: number }>();
  private readonly waiting = new Set<WorkItem>();
  private readonly running = new Set<WorkItem>();
  private threads = 0;
  private successes = 0;
  private nextTask = 1;
  private nextLease = 1;

  constructor(private readonly events: SchedulerEvents) {}

  get isCompiling(): boolean {
    return [...this.members.values()].some(({ peer }) => peer.isCompiling);
  }

  get workers(): { name: string; threads: number; leasesDone: number }[] {
    return [...this.members.values()].map(({ peer, leasesDone }) => ({
      name: peer.name,
      threads: peer.threads,
      leasesDone,
    }));
  }

  get threadCount(): number {
    return this.threads;
  }

  open(works: readonly Work[]): void {
    for (const work of works) {
      this.works.set(work, { id: this.nextTask++, leases: 0 });
      for (const first of work.segments.keys()) this.waiting.add(new WorkItem(work, { first, size: 1 }));
    }
    this.feedIdle();
  }

  join(peer: Peer): void {
    const member: Member = {
      peer,
      leases: new Map(),
      known: new Map(),
      leasesDone: 0,
      failuresInARow: 0,
      backoffUntil: 0,
    };
    this.members.set(peer, member);
    this.threads += peer.threads;
    for (let thread = 0; thread < peer.threads; thread++) this.idle.add({ member, thread, work: undefined });
    this.events.log("info", { worker: peer.name, threads: peer.threads }, "worker joined");
    this.feedIdle();
  }

  /** A worker that `vanished` went without a word, which casts suspicion on what it held. */
  leave(peer: Peer, vanished: boolean, reason: string): void {
    const member = this.members.get(peer);
    if (!member) return;
    this.members.delete(peer);
    this.threads -= peer.threads;
    for (const slot of this.idle) if (slot.member === member) this.idle.delete(slot);
    this.events.log(
      vanished ? "warn" : "info",
      { worker: peer.name, reason, leasesLost: member.leases.size },
      "worker left",
    );
    for (const grant of [...member.leases.values()]) {
      this.release(grant);
      if (vanished && isCurrent(grant)) {
        this.haltFor(recordLoss(grant.item, peer.name, this.events.now(), this.successes));
      }
      this.requeue(grant.item, vanished);
    }
    this.feedIdle();
  }

  /** Throws if the report is malformed; the caller then drops the worker. One for no open lease is ignored. */
  report(peer: Peer, report: Report): void {
    const grant = this.members.get(peer)?.leases.get(report.lease);
    if (!grant) return;
    const { item, slot } = grant;
    checkReport(item, report);
    this.release(grant);
    const { first, count } = unitsOf(item.work.stage, item.span);
    const { outcome, seconds, backend, error } = report;
    const fields = {
      worker: peer.name,
      lease: grant.id,
      point: item.work.point,
      stage: item.work.stage.name,
      first,
      count,
    };
    this.events.log(
      outcome === "failed" ? "warn" : "info",
      { ...fields, outcome, seconds, backend, error: error || undefined },
      "lease ended",
    );

    if (outcome === "failed") this.takeFailure(grant, error ?? "");
    else if (outcome !== "abandoned" && report.numbers) this.takeSuccess(grant, report, report.numbers);
    this.requeue(item, outcome === "failed");
    if (!this.feed(slot)) this.idle.add(slot);
    this.feedIdle();
  }

  /** Gives idle threads whatever has become due, and copies of stragglers if there is nothing else. */
  tick(): void {
    this.feedIdle();
    if (this.idle.size === 0) return;
    const now = this.events.now();
    for (const item of this.running) {
      const grants = [...item.grants].filter(isCurrent);
      if (grants.length >= MOST_COPIES || grants.some(({ due }) => due > now)) continue;
      for (const slot of this.idle) {
        if (slot.member.backoffUntil > now || grants.some((grant) => grant.slot.member === slot.member)) continue;
        if (item.lostWorkers.size > 0 && !suits(item, slot.member, this.members)) continue;
        this.grant(slot, item);
        break;
      }
    }
  }

  private takeSuccess(grant: Grant, report: Report, numbers: Float64Array): void {
    const {
      item,
      slot: { member },
    } = grant;
    const { work, span } = item;
    this.successes++;
    member.leasesDone++;
    member.failuresInARow = 0;
    // A block that needs segments is too long for more than one in a lease.
    const secondsPerBlock =
      report.outcome === "segment" || grant.generation > 0 ? Number.POSITIVE_INFINITY : report.seconds / span.size;
    if (member.known.has(work)) member.known.set(work, { secondsPerBlock, size: span.size });

    if (report.outcome === "segment") {
      if (!isCurrent(grant)) return;
      item.generation++;
      item.clearFailures();
      work.segments.set(span.first, { state: numbers, progress: report.progress ?? 0 });
    } else if (!this.takeTally(item, numbers, member.peer.name)) {
      return;
    }
    if (work.reduction.isComplete) this.close(work);
    this.events.advanced(work);
  }

  /** Returns whether it was the first copy. */
  private takeTally(item: WorkItem, numbers: Float64Array, worker: string): boolean {
    const { work, span, result } = item;
    const digest = sha256(bytesOf(numbers));
    if (result) {
      if (result.digest.equals(digest)) return false;
      const problem = `Workers ${result.worker} and ${worker} computed different results for ${work.describe(span)}.`;
      this.events.halt(new Disagreement(`${problem} One of them is faulty. Leave it out and run again.`));
      return false;
    }
    item.result = { digest, worker };
    this.waiting.delete(item);
    this.running.delete(item);
    work.segments.delete(span.first);
    work.reduction.add(span, unpackTally(work.stage.shape, unitsOf(work.stage, span).count, numbers));
    return true;
  }

  private takeFailure(grant: Grant, error: string): void {
    const {
      item,
      slot: { member },
    } = grant;
    member.backoffUntil = this.events.now() + Math.min(2, 0.05 * ++member.failuresInARow * member.failuresInARow);
    if (isCurrent(grant)) this.haltFor(recordFailure(item, member.peer.name, error, this.members));
  }

  private haltFor(reason: Halt | undefined): void {
    if (reason) this.events.halt(reason);
  }

  private release(grant: Grant): void {
    grant.slot.member.leases.delete(grant.id);
    grant.item.grants.delete(grant);
    const entry = this.works.get(grant.item.work);
    if (entry) entry.leases--;
  }

  /** Puts an item where it belongs after one of its leases has ended. */
  private requeue(item: WorkItem, narrowDown: boolean): void {
    if (item.result || [...item.grants].some(isCurrent)) return;
    this.running.delete(item);
    // A stale copy may end while the item is waiting already.
    if (this.waiting.has(item)) return;
    for (const part of narrowDown ? item.split() : [item]) this.waiting.add(part);
  }

  private close(work: Work): void {
    const task = this.works.get(work)?.id ?? 0;
    this.works.delete(work);
    for (const { known, peer } of this.members.values()) if (known.delete(work)) peer.send({ kind: "forget", task });
  }

  private feedIdle(): void {
    for (const slot of this.idle) {
      if (!this.feed(slot) && this.waiting.size === 0 && slot.member.backoffUntil <= this.events.now()) return;
    }
  }

  /** Returns whether the thread got a lease. */
  private feed(slot: Slot): boolean {
    const now = this.events.now();
    if (slot.member.backoffUntil > now) return false;
    for (const item of this.waiting) {
      if (item.notBefore > now || !suits(item, slot.member, this.members)) continue;
      this.waiting.delete(item);
      this.grant(slot, item);
      return true;
    }
    const work = slot.work?.freshBlocks ? slot.work : this.leastServed();
    if (!work) return false;
    const limit = leaseLimit(slot.member.known.get(work), work.freshBlocks, this.threadsPerStage(), this.threads);
    this.grant(slot, new WorkItem(work, work.take(limit)));
    return true;
  }

  private leastServed(): Work | undefined {
    let best: { work: Work; leases: number } | undefined;
    for (const [work, { leases }] of this.works) {
      if (work.freshBlocks === 0 || leases >= (best?.leases ?? Number.POSITIVE_INFINITY)) continue;
      best = { work, leases };
      if (leases === 0) break;
    }
    return best?.work;
  }

  private threadsPerStage(): number {
    return Math.max(1, this.threads / this.works.size);
  }

  private grant(slot: Slot, item: WorkItem): void {
    const { member, thread } = slot;
    const { work, span } = item;
    const entry = this.works.get(work);
    if (!entry) throw new Error("An item has outlived its stage.");
    if (!member.known.has(work)) {
      member.known.set(work, undefined);
      const { input, ...stage } = work.stage;
      const operationsPerThread =
        ((stage.units - work.unitsDone) * stage.stepsPerUnit * stage.operationsPerStep) / this.threadsPerStage();
      member.peer.send({
        kind: "task",
        id: entry.id,
        job: JSON.stringify(work.job.spec),
        stage: JSON.stringify(stage),
        operationsPerThread,
        numbers: input,
      });
    }
    const state = work.segments.get(span.first)?.state;
    const seconds = segmentSeconds(state?.byteLength ?? 0, this.threads);
    const due = this.events.now() + secondsUntilOverdue(member.known.get(work), span.size, seconds, slot.work === work);
    const grant = { id: this.nextLease++, item, slot, generation: item.generation, due };
    member.leases.set(grant.id, grant);
    item.grants.add(grant);
    entry.leases++;
    slot.work = work;
    this.idle.delete(slot);
    this.running.add(item);
    member.peer.send({
      kind: "lease",
      id: grant.id,
      task: entry.id,
      thread,
      ...span,
      segmentSeconds: seconds,
      numbers: state,
    });
  }
}

/** Two copies of an item differ, so nothing that has been merged can be trusted. */
export class Disagreement extends Halt {
  constructor(message: string) {
    super("failed", message);
  }
}

/** Whether the lease can still move its item forward. */
function isCurrent({ item, generation }: Grant): boolean {
  return !item.result && generation === item.generation;
}

function checkReport({ work: { stage }, span }: WorkItem, { outcome, numbers, seconds, progress = 0 }: Report): void {
  if (!(seconds >= 0)) throw new Error("A report has no valid duration.");
  if (outcome === "abandoned" || outcome === "failed") return;
  if (!numbers) throw new Error("A report has no numbers.");
  if (outcome === "tally") unpackTally(stage.shape, unitsOf(stage, span).count, numbers);
  else if (outcome !== "segment" || span.size > 1 || !(progress >= 0 && progress <= 1))
    throw new Error("A report holds no valid segment.");
}
