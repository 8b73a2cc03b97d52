/**
 * Lists whose code does not grow with their length. To TypeScript a long list is an array like any other, and reading it
 * element by element works. But `math`, `choose`, the loops that carry state, and the functions of lists.ts and algebra.ts
 * see that it is long, and trace one element in a loop where they would write out all.
 */
import { countedLoop } from "./trace.js";
import { Index, type IndexLike, index } from "./values.js";

export type Accessor<Element> = (k: IndexLike) => Element;

interface Source {
  readonly at: Accessor<unknown>;
  readonly isComputed: boolean;
}

const sources = new WeakMap<object, Source>();

/**
 * `at` is traced wherever an element is read. `isComputed` says that it only reads memory of its own, which nothing will
 * overwrite.
 */
export function longList<Element>(length: number, at: Accessor<Element>, isComputed = false): readonly Element[] {
  const placeOf = (key: string | symbol): number =>
    typeof key === "string" && /^\d+$/.test(key) ? Number(key) : length;
  const list = new Proxy<Element[]>([], {
    has: (target, key) => placeOf(key) < length || key in target,
    get(target, key) {
      if (key === "length") return length;
      return placeOf(key) < length ? at(placeOf(key)) : Reflect.get(target, key);
    },
  });
  sources.set(list, { at, isComputed });
  return list;
}

export const isLong = (value: unknown): boolean => sources.has(value as object);

export const isComputed = (list: readonly unknown[]): boolean => sources.get(list)?.isComputed ?? true;

/** The place may be a loop's counter only if the list is long. */
export function elementOf<Element>(list: readonly Element[], k: IndexLike): Element {
  const source = sources.get(list);
  if (source) return source.at(k) as Element;
  const place = index(k).node;
  if (place.op !== "constant") throw new Error("A loop cannot index a short list. Make it long with asLong().");
  return list[place.immediate as number];
}

/** A loop, or its body written out. */
export function forEachPlace(length: number, isLoop: boolean, body: (k: IndexLike) => void): void {
  if (isLoop) countedLoop(index(0).node, index(length).node, (counter) => body(new Index(counter)));
  else for (let k = 0; k < length; k++) body(k);
}

export function forEachElement<Element>(
  list: readonly Element[],
  body: (element: Element, k: IndexLike) => void,
): void {
  forEachPlace(list.length, sources.has(list), (k) => body(elementOf(list, k), k));
}
