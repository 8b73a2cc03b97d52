/** Sums along the rows of a sparse matrix, in code whose size does not grow with the matrix. */

import { forEach, repeat } from "./control.js";
import type { Program } from "./graph.js";
import { Holder } from "./holder.js";
import { asLong, LONGEST_UNROLLED, sized } from "./lists.js";
import { type Accessor, elementOf, forEachPlace } from "./long-list.js";
import { IndexTable } from "./memory.js";
import { currentProgram } from "./trace.js";
import { type IndexLike, index, type Real, real } from "./values.js";

/** Coefficients, and the places of what they multiply. All entries of a matrix have equally many of each. */
export interface SparseEntry {
  readonly numbers: readonly number[];
  readonly places: readonly number[];
}

/** An entry whose numbers are 0 must add nothing. */
export interface RowSum<Sum> {
  start(row: IndexLike): Sum;
  add(sum: Sum, numbers: readonly Real[], places: readonly IndexLike[]): Sum;
}

/** A matrix with no more rows and entries than this is written out. */
const MOST_UNROLLED = 200;
/** A row with no more entries than this is written out, inside a loop over the rows like it. */
const NARROW = 8;
/** Wider rows are summed this many at a time, so that no addition waits for the one before. */
const ABREAST = 4;
const MOST_RUNS = 5;

type Finish<Sum> = (row: IndexLike, sum: Sum) => void;
type Loop = <Sum>(rule: RowSum<Sum>, finish: Finish<Sum>) => void;
type Rows = readonly (readonly SparseEntry[])[];

/** Places in even steps need no table. */
function placeFinder(places: readonly number[]): Accessor<IndexLike> {
  const stride = (places[1] ?? places[0]) - places[0];
  if (stride < 0 || places.some((place, k) => place !== places[0] + k * stride)) {
    const table = new IndexTable(places);
    return (k) => table.get(k);
  }
  return (k) => (stride === 0 ? places[0] : index(k).mul(stride).add(places[0]));
}

function entryFinder(entries: readonly SparseEntry[]): Accessor<[Real[], IndexLike[]]> {
  const numbers = entries[0].numbers.map((_, n) => asLong(entries.map((entry) => entry.numbers[n])));
  const places = entries[0].places.map((_, n) => placeFinder(entries.map((entry) => entry.places[n])));
  return (k) => [numbers.map((list) => elementOf(list, k)), places.map((at) => at(k))];
}

/** The chosen rows are equally long. */
function narrowLoop(rows: Rows, chosen: readonly number[]): Loop {
  const rowAt = placeFinder(chosen);
  const columns = rows[chosen[0]].map((_, n) => entryFinder(chosen.map((row) => rows[row][n])));
  return ({ start, add }, finish) =>
    forEachPlace(chosen.length, chosen.length > 1, (k) =>
      finish(
        rowAt(k),
        columns.reduce((sum, entryAt) => add(sum, ...entryAt(k)), start(rowAt(k))),
      ),
    );
}

function wideLoop(rows: Rows, chosen: readonly number[]): Loop {
  const sorted = chosen.toSorted((a, b) => rows[b].length - rows[a].length);
  const abreast = Math.min(ABREAST, sorted.length);
  // The last block repeats a row to fill up, and shorter rows are filled with zeros.
  const blocks = Array.from({ length: Math.ceil(sorted.length / abreast) }, (_, b) =>
    Array.from({ length: abreast }, (_, r) => sorted[Math.min(b * abreast + r, sorted.length - 1)]),
  );
  const padded = (row: number, longest: number): SparseEntry[] =>
    rows[longest].map(({ numbers, places }, k) => rows[row][k] ?? { numbers: numbers.map(() => 0), places });
  const lanes = blocks[0].map((_, r) => blocks.flatMap((block) => padded(block[r], block[0])));
  const isAligned = lanes.every((lane) =>
    lane.every(({ places }, k) => places.every((place, n) => place === lanes[0][k].places[n])),
  );
  const entriesAt = lanes.map((lane, r) =>
    entryFinder(isAligned && r > 0 ? lane.map(({ numbers }) => ({ numbers, places: [] })) : lane),
  );
  const rowsAt = blocks[0].map((_, r) => placeFinder(blocks.map((block) => block[r])));
  const starts = [0];
  for (const [b, [longest]] of blocks.entries()) starts.push(starts[b] + rows[longest].length);
  const startAt = placeFinder(starts);
  return ({ start, add }, finish) =>
    forEach(blocks.length, (b) => {
      const range = { from: startAt(b), to: startAt(b.add(1)) };
      const sums = repeat(
        range,
        rowsAt.map((rowAt) => start(rowAt(b))),
        (soFar, k) => {
          const entries = entriesAt.map((entryAt) => entryAt(k));
          return soFar.map((sum, r) => add(sum, entries[r][0], entries[isAligned ? 0 : r][1]));
        },
      );
      for (const [r, sum] of sums.entries()) finish(rowsAt[r](b), sum);
    });
}

/** Neighbouring rows whose places move on in even steps, as in a chain. */
function runsOf(rows: Rows, chosen: readonly number[]): number[][] {
  const runs: number[][] = [];
  for (const row of chosen) {
    const run = runs.at(-1) ?? [];
    const isEven = (place: number, k: number, n: number): boolean => {
      const [first, second] = [run[0], run[1] ?? row].map((other) => rows[other][k].places[n]);
      return second >= first && place === first + run.length * (second - first);
    };
    const goesOn = run.at(-1) === row - 1 && rows[row].length === rows[row - 1].length;
    if (goesOn && rows[row].every(({ places }, k) => places.every((place, n) => isEven(place, k, n)))) run.push(row);
    else runs.push([row]);
  }
  return runs;
}

function loopsOver(rows: Rows): Loop[] {
  const those = (isWanted: (length: number) => boolean): number[] =>
    [...rows.keys()].filter((row) => isWanted(rows[row].length));
  const runs = runsOf(
    rows,
    those((length) => length <= NARROW),
  );
  const narrow =
    runs.length <= MOST_RUNS ? runs : Array.from({ length: NARROW + 1 }, (_, n) => those((length) => length === n));
  const wide = those((length) => length > NARROW);
  return [
    ...narrow.filter(({ length }) => length > 0).map((chosen) => narrowLoop(rows, chosen)),
    ...(wide.length > 0 ? [wideLoop(rows, wide)] : []),
  ];
}

export class SparseRows {
  readonly entries: number;
  /** If it is not, its places are plain numbers, and what they index may be a short list. */
  readonly isLooped: boolean;
  /** A kernel has one copy of the tables, however often it goes through them. */
  private readonly loops = new WeakMap<Program, Loop[]>();

  constructor(private readonly rows: Rows) {
    this.entries = rows.reduce((total, { length }) => total + length, 0);
    this.isLooped = rows.length > LONGEST_UNROLLED || rows.length + this.entries > MOST_UNROLLED;
  }

  /** A list in the form that is best for the places to index. */
  readable<Element extends object>(list: readonly Element[]): readonly Element[] {
    return this.isLooped || list.length <= LONGEST_UNROLLED ? sized(list, this.isLooped) : list;
  }

  /** Rows come in any order, and some more than once. */
  forEachSum<Sum>(rule: RowSum<Sum>, finish: Finish<Sum>): void {
    if (this.isLooped) {
      const loops = this.loops.get(currentProgram()) ?? loopsOver(this.rows);
      this.loops.set(currentProgram(), loops);
      for (const loop of loops) loop(rule, finish);
    } else {
      for (const [row, entries] of this.rows.entries()) {
        finish(
          row,
          entries.reduce((sum, { numbers, places }) => rule.add(sum, numbers.map(real), places), rule.start(row)),
        );
      }
    }
  }

  /** The list is long if the matrix is looped. */
  sums<Sum>(rule: RowSum<Sum>): readonly Sum[] {
    const [holder, short] = [new Holder<Sum>(this.rows.length), [] as Sum[]];
    this.forEachSum(rule, (row, sum) => (this.isLooped ? holder.set(row, sum) : short.push(sum)));
    return this.isLooped ? holder.toList() : short;
  }
}
