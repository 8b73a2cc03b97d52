import { expect, test } from "vitest";
import { entry, forEach, onlyWhere, repeat, repeatWhile, when } from "../../../core/kernel/control.js";
import { IndexTable, LaneArray, Table } from "../../../core/kernel/memory.js";
import { RandomStream, stageKey } from "../../../core/kernel/random.js";
import { schedule, sizeOf } from "../../../core/kernel/schedule.js";
import { trace } from "../../../core/kernel/trace.js";
import { real, select } from "../../../core/kernel/values.js";
import { compiled, HOST_WIDTHS, native } from "../../support/kernels.js";

const lanes = (...values) => values.map((value) => [value]);

function codeSize(body) {
  const { program } = trace(() => {
    const array = new LaneArray(1);
    entry("test", () => array.set(0, body(array.get(0))));
  });
  return sizeOf(schedule(program.entries[0]));
}

test("a counted loop carries its state, exchanges included", () => {
  const fibonacci = compiled(1, ([x]) => repeat(10, [x, real(1)], ([a, b]) => [b, a.add(b)]));
  expect(fibonacci([0], [2])).toEqual([
    [55, 89],
    [123, 199],
  ]);
});

test("nested loops index tables and arrays", () => {
  const run = compiled(1, ([x]) => {
    const [table, sums] = [new Table([1, 10, 100]), new LaneArray(3)];
    forEach(3, (i) =>
      sums.set(
        i,
        repeat({ from: i.add(1), to: 3 }, x, (sum, j) => sum.add(table.get(j).mul(j.toReal()))),
      ),
    );
    return sums.toArray();
  });
  expect(run([0.5])).toEqual([[210.5, 200.5, 0.5]]);
});

test("a masked loop runs each lane for its own count, up to the cap", () => {
  const halvings = compiled(1, ([x]) => {
    const end = repeatWhile(
      20,
      { x, count: real(0) },
      (state) => state.x.greaterThan(1),
      (state) => ({ x: state.x.mul(0.5), count: state.count.add(1) }),
    );
    return [end.count, end.x.greaterThan(1).toReal()];
  });
  expect(halvings(...lanes(1, 1024, 3, 1e9, 0.5))).toEqual([
    [0, 0],
    [10, 0],
    [2, 0],
    [20, 1],
    [0, 0],
  ]);
});

test("a masked lane changes neither its memory nor its random stream", () => {
  const run = compiled(1, ([draws]) => {
    const [random, marks] = [new RandomStream(stageKey(1, "test")), new LaneArray(1)];
    random.start(real(0));
    marks.set(0, 0);
    repeatWhile(
      9,
      real(0),
      (k) => k.lessThan(draws),
      (k) => {
        const u = random.uniform();
        onlyWhere(k.greaterThan(0.5), () => marks.set(0, marks.get(0).add(select(u.lessThan(2), 1, 0))));
        return k.add(1);
      },
    );
    return [marks.get(0), random.uniform()];
  });
  const alone = [0, 5, 2, 7].map((draws) => run([draws], [draws])[0]);
  expect(run(...lanes(0, 5, 2, 7))).toEqual(alone);
  expect(alone.map(([marks]) => marks)).toEqual([0, 4, 1, 6]);
  expect(new Set(alone.map(([, next]) => next)).size).toBe(4);
});

test("code does not grow with the count of a loop", () => {
  const sized = (count) => codeSize((x) => repeat(count, x, (y) => y.mul(y).add(1)));
  expect(sized(100_000)).toBe(sized(3));
});

test("repeated, vanishing and unused terms cost nothing", () => {
  const lean = codeSize((x) => x.sqrt().square());
  const wasteful = codeSize((x) => {
    repeat(5, x, (y) => y.add(1));
    return x.sqrt().mul(x.sqrt()).add(x.add(7).mul(0)).mul(1);
  });
  expect(wasteful).toBe(lean);
});

test("misuse of a branch or loop is named while tracing", () => {
  const escaping = ([x]) => {
    let inner = x;
    repeat(2, x, (y) => (inner = y.add(1)));
    return [inner];
  };
  expect(() => compiled(1, escaping)).toThrow(/outside the entry, loop or branch/);
  expect(() => compiled(1, ([x]) => [when(x.lessThan(0), { x, n: 1 }, () => ({ x, n: 2 })).x])).toThrow(
    /state\.n changes/,
  );
});

test.each([undefined, ...HOST_WIDTHS.slice(0, 1)])(
  "tables are read at places from a table, or of each lane's own (width %s)",
  (width) => {
    const backend = width && native(width);
    const gathered = compiled(1, ([x]) => [new Table([10, 20, 30]).gather(x)], backend);
    expect(gathered(...lanes(0, 1.9, 2, 7, -1, Number.NaN)).flat()).toEqual([10, 20, 30, 30, 10, 10]);
    const digits = compiled(
      1,
      ([x]) => {
        const [places, values] = [new IndexTable([2, 0, 0, 1]), new Table([1, 2, 3])];
        return [repeat(4, x, (number, k) => number.mul(10).add(values.get(places.get(k))))];
      },
      backend,
    );
    expect(digits([0], [5])).toEqual([[3112], [53112]]);
  },
);
