/** Long work on the thread that also renews the lock, answers workers and hears signals. */
import { setTimeout as sleep } from "node:timers/promises";

const WORK_MS = 500;
/** Long enough for the lock to be written. */
const REST_MS = 10;

/** As `map`, with a rest now and then, at which a signal ends it. Short work takes none. */
export async function mapPaced<Item, Made>(
  items: readonly Item[],
  make: (item: Item, k: number) => Made,
  signal?: AbortSignal,
): Promise<Made[]> {
  const made: Made[] = [];
  let rest = performance.now() + WORK_MS;
  for (const [k, item] of items.entries()) {
    if (performance.now() > rest) {
      await sleep(REST_MS);
      signal?.throwIfAborted();
      rest = performance.now() + WORK_MS;
    }
    made.push(make(item, k));
  }
  return made;
}
