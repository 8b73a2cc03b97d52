/** Work on lists, short or long. A short list has its work written out, and a long one gets a loop. */
import { repeat } from "./control.js";
import { computed, Holder } from "./holder.js";
import { type Accessor, elementOf, forEachElement, isComputed, isLong, longList } from "./long-list.js";
import { Table } from "./memory.js";
import { type IndexLike, index, Real, real } from "./values.js";

/** In a long list, numbers are symbolic. */
type Symbolic<Element> = Element extends number ? Real : Element;
type List<Element = unknown> = readonly Element[];
type Elements<Lists extends readonly List[]> = {
  -readonly [K in keyof Lists]: Lists[K][number] | Symbolic<Lists[K][number]>;
};

/** The same elements, where a loop can index them. */
export function asLong<Element>(list: List<Element>): List<Symbolic<Element>> {
  if (isLong(list)) return list as List<Symbolic<Element>>;
  const numbers = list.map((element) => (element instanceof Real ? element.constant : element));
  if (numbers.every((number) => typeof number === "number")) {
    const table = numbers.some((number) => number !== numbers[0]) && new Table(numbers);
    const at = (k: IndexLike): Real => (typeof k === "number" || !table ? real(numbers[Number(k) || 0]) : table.get(k));
    return longList(list.length, at, true) as List<Symbolic<Element>>;
  }
  const holder = new Holder<unknown>(list.length);
  for (const [k, element] of list.entries()) holder.set(k, typeof element === "number" ? real(element) : element);
  return holder.toList() as List<Symbolic<Element>>;
}

/** A list that is long or short, as asked. */
export const sized = <Element extends object>(list: List<Element>, long: boolean): List<Element> =>
  long ? (asLong(list) as List<Element>) : [...list];

/** If it is long, its elements are computed only where they are read. */
export function listOf<Element>(length: number, long: boolean, at: Accessor<Element>): List<Element> {
  return long ? longList(length, at) : Array.from({ length }, (_, k) => at(k));
}

/** Like `zip`, but the elements of a long result are computed where they are read. For cheap work that draws no random numbers. */
export function viewOf<const Lists extends readonly List[], Result>(
  lists: Lists,
  element: (...elements: [...Elements<Lists>, k: IndexLike]) => Result,
): List<Result> {
  const long = lists.some(isLong);
  const readable = long ? lists.map(asLong) : lists;
  return listOf(lists[0].length, long, (k) =>
    element(...(readable.map((list) => elementOf(list, k)) as Elements<Lists>), k),
  );
}

/** A function of the elements that have the same place in each list. The result is long if any of them is. */
export const zip: typeof viewOf = (lists, element) => computed(viewOf(lists, element));

/** Up to this length a sum is written out even for a long list, where a loop would cost as much as the work. */
export const LONGEST_UNROLLED = 16;

/** Carries a value along a list. */
export function fold<Element, Value>(
  list: List<Element>,
  initial: Value,
  next: (value: Value, element: Element, k: IndexLike) => Value,
): Value {
  if (list.length <= LONGEST_UNROLLED || !isLong(list)) return list.reduce(next, initial);
  return repeat(list.length, initial, (value, k) => next(value, elementOf<Element>(list, k), k));
}

/** The value that `fold` has after each element. */
export function scan<Element, Value>(
  list: List<Element>,
  initial: Value,
  next: (value: Value, element: Element, k: IndexLike) => Value,
): List<Value> {
  if (!isLong(list)) {
    let value = initial;
    return list.map((element, k) => (value = next(value, element, k)));
  }
  const values = new Holder<Value>(list.length);
  repeat(list.length, initial, (value, k) => {
    const result = next(value, elementOf(list, k), k);
    values.set(k, result);
    return result;
  });
  return values.toList();
}

/** `to` is excluded. */
export function sliceOf<Element>(list: List<Element>, from: number, to = list.length): List<Element> {
  if (!isLong(list)) return list.slice(from, to);
  if (from === 0 && to === list.length) return list;
  const at = (k: IndexLike): Element => elementOf(list, typeof k === "number" ? k + from : k.add(from));
  return from < to ? longList(to - from, at, isComputed(list)) : [];
}

export function reversed<Element>(list: List<Element>): List<Element> {
  return listOf(list.length, isLong(list), (k) =>
    elementOf(
      list,
      index(k)
        .mul(-1)
        .add(list.length - 1),
    ),
  );
}

export function joined<Element extends object>(...lists: List<Element>[]): List<Element> {
  const parts = lists.filter(({ length }) => length > 0);
  if (parts.length === 1) return parts[0];
  if (!parts.some(isLong)) return parts.flat();
  const holder = new Holder<Element>(parts.reduce((total, { length }) => total + length, 0));
  let start = 0;
  for (const part of parts) {
    forEachElement(part, (element, k) => holder.set(index(k).add(start), element));
    start += part.length;
  }
  return holder.toList();
}

/** The number of each place, as a symbolic value. */
export const numbersOf = (list: List): List<Real> => listOf(list.length, isLong(list), (k) => index(k).toReal());

/** One list after the other. All have the length `each`. */
export function flattened<Element extends object>(lists: List<List<Element>>, each: number): List<Element> {
  if (!isLong(lists)) return joined(...lists);
  const holder = new Holder<Element>(lists.length * each);
  forEachElement(lists, (list, n) =>
    forEachElement(list, (element, k) => holder.set(index(n).mul(each).add(k), element)),
  );
  return holder.toList();
}
