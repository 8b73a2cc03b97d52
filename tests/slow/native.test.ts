import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { entry, repeat, repeatWhile, when } from "../../core/kernel/control.js";
import { exp, log, tanh } from "../../core/kernel/elementary/exponential.js";
import { atan, sin } from "../../core/kernel/elementary/trigonometric.js";
import { Kernel, wasmBackend } from "../../core/kernel/kernel.js";
import { LaneArray, Table } from "../../core/kernel/memory.js";
import { RandomStream, stageKey } from "../../core/kernel/random.js";
import { trace } from "../../core/kernel/trace.js";
import { select } from "../../core/kernel/values.js";
import { selfTestHash } from "../../proto/build.js";
import { KernelCache } from "../../worker/native/cache.js";
import { HOST_WIDTHS, native, TOOLCHAIN } from "../support/kernels.js";
import { scratchFolder } from "../support/processes.js";
import { example, solve } from "../support/solve.js";

const OPERATIONS = {
  add: (a, b) => a.add(b),
  sub: (a, b) => a.sub(b),
  mul: (a, b) => a.mul(b),
  div: (a, b) => a.div(b),
  fused: (a, b, c) => a.mul(b).add(c),
  min: (a, b) => a.min(b),
  max: (a, b) => a.max(b),
  root: (a) => a.abs().sqrt().neg(),
  constant: (a) => a.mul(-0.1).add(3),
  select: (a, b, c) => select(a.lessThan(b).or(b.equals(c)).and(c.atMost(a).not()), b, c),
  indicator: (a, b) => a.atLeast(b).toReal(),
  exp: (a) => exp(a),
  log: (a) => log(a),
  sin: (a) => sin(a),
  tanh: (a) => tanh(a),
  atan: (a) => atan(a),
  draw: (a, _, __, { random }) => a.add(random.uniform()),
  branch: (a, b, c, { random, memory }) =>
    when(a.lessThan(b), c, () => {
      memory.set(1, a);
      return b.mul(random.uniform());
    }),
  counted: (a, b, _, { table, memory }) =>
    repeat(3, a, (sum, k) => sum.mul(table.get(k)).add(memory.get(k)).sub(b.mul(k.toReal()))),
  masked: (a, _, __, { random }) =>
    repeatWhile(
      6,
      a,
      (x) => x.abs().greaterThan(0.5),
      (x) => x.mul(random.uniform()),
    ),
};

const INPUTS = [0, -0, 1, -1, 0.3, 1e-310, 1e300, Number.POSITIVE_INFINITY, Number.NaN, 123456.789, -2.5, 7, 0.01];

/** Every value of the graph is an output, so that no difference can be lost on the way. */
function runGraph(graph, backend) {
  const { program, handles } = trace(() => {
    const context = {
      random: new RandomStream(stageKey(0, "test")),
      table: new Table([0.5, -2, 3]),
      memory: new LaneArray(3),
    };
    const [input, output] = [new LaneArray(4), new LaneArray(graph.length)];
    const body = () => {
      const [unit, ...values] = input.toArray();
      context.random.start(unit);
      context.memory.setAll(values);
      for (const [name, ...picks] of graph)
        values.push(OPERATIONS[name](...picks.map((n) => values[n % values.length]), context));
      output.setAll(values.slice(3));
    };
    entry("run", body, { hot: true });
    return { input, output };
  });
  const kernel = new Kernel(program, backend, 96);
  const lanes = [...Array(96).keys()];
  for (const lane of lanes) {
    for (const [k, value] of [lane, INPUTS[lane % 13], INPUTS[lane % 11], Math.sin(lane)].entries())
      kernel.set(handles.input, k, lane, value);
  }
  kernel.run("run");
  return lanes.map((lane) => graph.map((_, k) => kernel.get(handles.output, k, lane)));
}

describe.skipIf(!TOOLCHAIN)("native kernels", () => {
  // A width that the processor lacks is emulated by the compiler, which still tests the layout of the lanes.
  test.each([2, 4, 8])("give the bits of WebAssembly on random graphs at width %i", (width) => {
    const node = fc.tuple(fc.constantFrom(...Object.keys(OPERATIONS)), fc.nat(99), fc.nat(99), fc.nat(99));
    const isHosted = HOST_WIDTHS.includes(width);
    fc.assert(
      fc.property(fc.array(node, { minLength: isHosted ? 25 : 8, maxLength: isHosted ? 25 : 8 }), (graph) => {
        expect(runGraph(graph, native(width))).toEqual(runGraph(graph, wasmBackend));
      }),
      { numRuns: isHosted ? 8 : 2, endOnFailure: true },
    );
  });

  test("can take up a paused block from WebAssembly, and hand it back", () => {
    const job = example("bench-spin-boson", { samples: 40, time: { step: 0.001, end: 12, every: 3 } });
    expect(solve(job, { pause: true, backends: [wasmBackend, ...HOST_WIDTHS.map((width) => native(width))] })).toEqual(
      solve(job),
    );
  });

  test("fail the self-test if the compiler takes liberties with arithmetic", () => {
    const loose = {
      ...TOOLCHAIN,
      command: [...TOOLCHAIN.command, "-fassociative-math", "-fno-signed-zeros", "-fno-trapping-math"],
    };
    expect(selfTestHash(native(TOOLCHAIN.width))).toBe(selfTestHash(wasmBackend));
    expect(selfTestHash(native(TOOLCHAIN.width, loose))).not.toBe(selfTestHash(wasmBackend));
  });
});

describe.skipIf(!TOOLCHAIN)("the cache", () => {
  const source = "int answer(void) { return 42; }";

  test("is private, keyed by source and toolchain, and survives a race", async () => {
    const folder = scratchFolder();
    const files = await Promise.all([1, 2, 3, 4].map(() => new KernelCache(folder, TOOLCHAIN).library(source)));
    expect(new Set(files).size).toBe(1);
    expect(fs.readdirSync(path.join(folder, "kernels"))).toHaveLength(1);
    expect(fs.statSync(path.join(folder, "kernels")).mode & 0o777).toBe(0o700);
    expect(await new KernelCache(folder, { ...TOOLCHAIN, identity: "another processor" }).library(source)).not.toBe(
      files[0],
    );
    expect(await new KernelCache(folder, { ...TOOLCHAIN, command: ["false"] }).library(source)).toBe(files[0]);
  });

  test("replaces a damaged library, and refuses a folder that others can write", async () => {
    const folder = scratchFolder();
    const cache = new KernelCache(folder, TOOLCHAIN);
    const file = await cache.library(source);
    const { size } = fs.statSync(file);
    fs.truncateSync(file, 100);
    expect(fs.statSync(await cache.library(source)).size).toBe(size);
    fs.chmodSync(path.join(folder, "kernels"), 0o777);
    await expect(cache.library(source)).rejects.toThrow(/others can write/);
  });
});
