/** The parties to scheduling: workers, their threads, and the items of work that leases are given for. */
import type { Span } from "../../core/estimators/reduction.js";
import type { Order } from "../../proto/messages.js";
import type { Work } from "./work.js";

/** A worker as the coordinator reaches it, over gRPC or within the process. */
export interface Peer {
  readonly name: string;
  readonly threads: number;
  /** Known only of the coordinator's own threads. */
  readonly isCompiling?: boolean;
  send(order: Order): void;
}

export interface Member {
  readonly peer: Peer;
  readonly leases: Map<number, Grant>;
  /** The stages that it has been sent, with its pace on each once that is known. */
  readonly known: Map<Work, Pace | undefined>;
  leasesDone: number;
  failuresInARow: number;
  backoffUntil: number;
}

export interface Pace {
  readonly secondsPerBlock: number;
  /** Of the lease that measured it. */
  readonly size: number;
}

export interface Slot {
  readonly member: Member;
  readonly thread: number;
  /** The stage that this thread has compiled last. */
  work: Work | undefined;
}

export interface Grant {
  readonly id: number;
  readonly item: WorkItem;
  readonly slot: Slot;
  /** That of the item when the lease was given. */
  readonly generation: number;
  /** After this time it is a straggler. */
  readonly due: number;
}

/** A failed item falls into this many, so a faulty block stands alone by its fifth try even in the largest lease. */
const SPLIT = 8;
export const LARGEST_LEASE = SPLIT * SPLIT * SPLIT * SPLIT;

/** A node of the tree that has been handed out at least once. */
export class WorkItem {
  readonly grants = new Set<Grant>();
  /** Rises with every segment, so that a slower copy of an old segment is ignored. */
  generation = 0;
  notBefore = 0;
  /** Once it is done: the hash of its tally and who computed it, to compare with copies that come later. */
  result: { digest: Buffer; worker: string } | undefined;

  /** The workers that vanished while they held it, and how many leases the run had finished at the first. */
  lostWorkers = new Set<string>();
  successesAtFirstLoss = 0;
  /** The workers on which it threw, and how often it did. */
  failedOn = new Set<string>();
  failures = 0;

  constructor(
    readonly work: Work,
    readonly span: Span,
  ) {}

  get isSuspect(): boolean {
    return this.lostWorkers.size > 0 || this.failures > 0;
  }

  /** Progress shows that the item was not to blame. */
  clearFailures(): void {
    this.lostWorkers.clear();
    this.failedOn.clear();
    this.failures = 0;
  }

  /** Smaller items that inherit its record. */
  split(): WorkItem[] {
    if (this.span.size === 1) return [this];
    const size = Math.max(1, this.span.size / SPLIT);
    return Array.from({ length: this.span.size / size }, (_, k) => {
      const part = new WorkItem(this.work, { first: this.span.first + k * size, size });
      part.lostWorkers = new Set(this.lostWorkers);
      part.successesAtFirstLoss = this.successesAtFirstLoss;
      part.failedOn = new Set(this.failedOn);
      part.failures = this.failures;
      part.notBefore = this.notBefore;
      return part;
    });
  }
}
