/** The kernels that the threads of a pool have built, so that one thread builds each and the others wait for it. */

/** A thread keeps its own kernel, so these are only for those that have yet to ask. */
const MOST_KEPT = 4;

interface Shelved {
  readonly builder: object;
  readonly kernel: Promise<unknown>;
  settle(kernel: unknown): void;
}

export class KernelShelf {
  private readonly byKey = new Map<string, Shelved>();
  private readonly unfinished = new Set<Shelved>();

  /** Undefined if this thread is to build it. */
  async get(key: string, thread: object): Promise<unknown> {
    const known = this.byKey.get(key);
    if (known) return known.kernel;
    let settle: Shelved["settle"] = () => {};
    const kernel = new Promise((resolve) => {
      settle = resolve;
    });
    const shelved = { builder: thread, kernel, settle };
    this.byKey.set(key, shelved);
    this.unfinished.add(shelved);
    for (const old of [...this.byKey.keys()].slice(0, -MOST_KEPT)) this.byKey.delete(old);
    return undefined;
  }

  /** With no kernel, as when the thread has failed or died, those that wait each build their own. */
  put(thread: object, kernel: unknown): void {
    for (const shelved of this.unfinished) {
      if (shelved.builder !== thread) continue;
      this.unfinished.delete(shelved);
      shelved.settle(kernel);
    }
  }
}
