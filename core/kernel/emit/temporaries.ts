/** Gives the temporary arrays of an entry their places. Those that are not alive together share memory, and so the cache. */
import type { Temporary } from "../graph.js";
import type { Step } from "../schedule.js";

interface Span {
  from: number;
  to: number;
}

/** From the first to the last statement of its own block that uses it, in the order of the first uses. */
function lifetimesIn(body: readonly Step[]): Map<Temporary, Span[]> {
  const uses = new Map<Temporary, Span[]>();
  let clock = 0;
  const visit = (steps: readonly Step[], enclosing: readonly Span[]): void => {
    for (const step of steps) {
      const span = { from: clock++, to: 0 };
      const temporary = step.kind === "store" ? step.temporary : step.kind === "read" ? step.node.temporary : undefined;
      if (temporary) {
        const use = enclosing[temporary.depth] ?? span;
        uses.set(temporary, [uses.get(temporary)?.[0] ?? use, use]);
      }
      if ("steps" in step) visit(step.steps, [...enclosing, span]);
      span.to = clock;
    }
  };
  visit(body, []);
  return uses;
}

/** The first slot of each, from `first` on, and the slot after the last. */
export function placeTemporaries(
  body: readonly Step[],
  first: number,
): { places: Map<Temporary, number>; end: number } {
  const places = new Map<Temporary, number>();
  const lifetimes = [...lifetimesIn(body)].sort(([, [a]], [, [b]]) => a.from - b.from);
  let taken: { start: number; end: number; until: number }[] = [];
  let end = first;
  for (const [temporary, [{ from }, { to }]] of lifetimes) {
    // An odd length keeps arrays of 2^n elements from competing for the same lines of the cache.
    const length = temporary.length | 1;
    taken = taken.filter(({ until }) => until > from).sort((a, b) => a.start - b.start);
    const start = taken.reduce(
      (free, other) => (other.start < free + length ? Math.max(free, other.end) : free),
      first,
    );
    taken.push({ start, end: start + length, until: to });
    places.set(temporary, start);
    end = Math.max(end, start + length);
  }
  return { places, end };
}
