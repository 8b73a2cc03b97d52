import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { NOTHING_SAVED, Work } from "../../coordinator/schedule/work.js";
import { Checkpoints } from "../../coordinator/store/checkpoints.js";
import { Lock } from "../../coordinator/store/lock.js";
import { LogFile } from "../../coordinator/store/log-file.js";
import { thisProcess } from "../../coordinator/store/process-identity.js";
import { scratchFolder } from "../support/processes.js";
import { resolveJob } from "../support/resolve.js";
import { example } from "../support/solve.js";
import { tallyOf, toyStage } from "./simulation.js";

describe("checkpoints", () => {
  const job = resolveJob(example("bench-tully"));
  const stage = { ...toyStage(20), input: Float64Array.of(1) };

  async function saved() {
    const directory = scratchFolder();
    const work = new Work(0, job, stage, NOTHING_SAVED);
    for (const span of [
      { first: 0, size: 4 },
      { first: 6, size: 1 },
    ])
      work.reduction.add(span, tallyOf(stage, span));
    work.segments.set(5, { state: Float64Array.of(1, 2, 3), progress: 0.5 });
    Checkpoints.prepare(directory, false);
    await new Checkpoints(directory, { numerics: ["a"] }).save([work]);
    const warnings = [];
    const load = ({ asJob = job, asStage = stage, numerics = ["a"] } = {}) =>
      new Checkpoints(directory, { numerics, warn: (text) => warnings.push(text) }).load(0, asJob, asStage);
    return { directory, work, load, warnings };
  }

  test("come back whole, and an extended run keeps all but a last block that was not full", async () => {
    const { work, load } = await saved();
    expect(load()).toEqual({ subtrees: work.reduction.subtrees(), segments: work.segments });
    expect(load({ asStage: { ...stage, units: 100 } }).subtrees).toEqual(work.reduction.subtrees().slice(0, 1));
  });

  test("are not used for another job, another input or other numerics", async () => {
    const { load } = await saved();
    expect(load({ asJob: resolveJob({ ...job.spec, seed: 2 }) })).toEqual(NOTHING_SAVED);
    expect(load({ asStage: { ...stage, input: Float64Array.of(2) } })).toEqual(NOTHING_SAVED);
    expect(load({ numerics: ["b"] })).toEqual(NOTHING_SAVED);
    expect(load({ numerics: ["b", "a"] })).toMatchObject({ subtrees: { length: 2 }, segments: new Map() });
  });

  test("with any bit flipped, or cut off anywhere, are reported and left out", async () => {
    const { directory, load, warnings } = await saved();
    const file = path.join(directory, "checkpoints", "0-toy.tally");
    const intact = fs.readFileSync(file);
    fc.assert(
      fc.property(fc.nat(intact.length - 1), fc.nat(8), (at, bit) => {
        fs.writeFileSync(
          file,
          bit === 8 ? intact.subarray(0, at) : intact.map((byte, k) => (k === at ? byte ^ (1 << bit) : byte)),
        );
        expect(load()).toMatchObject({ subtrees: [], segments: { size: 1 } });
        expect(warnings.pop()).toMatch(/0-toy.tally is damaged/);
      }),
      { numRuns: 300 },
    );
  });
});

describe("the lock", () => {
  const acquire = (directory, timeoutSeconds = 600) =>
    Lock.acquire(directory, { timeoutSeconds, signal: new AbortController().signal, notify() {} });

  function heldBy(changes) {
    const directory = scratchFolder();
    fs.mkdirSync(path.join(directory, "lock"));
    const write = (beat) =>
      fs.writeFileSync(
        path.join(directory, "lock/4.json"),
        JSON.stringify({ ...thisProcess(), beat, released: false, ...changes }),
      );
    write(0);
    return { directory, write };
  }

  test("refuses a second holder, and is free again after release", async () => {
    const directory = scratchFolder();
    const first = await acquire(directory);
    await expect(acquire(directory)).rejects.toThrow(`in use by process ${process.pid}`);
    await first.release();
    const second = await acquire(directory);
    expect(second.epoch).toBe(2);
    await second.release();
  });

  test.each([
    ["has ended", { pid: spawnSync("true").pid }],
    ["has left its number to another", { started: "1" }],
  ])("is recovered at once from a process on this host that %s", async (_, changes) => {
    const lock = await acquire(heldBy(changes).directory);
    expect(lock.epoch).toBe(5);
    await lock.release();
  });

  test("is refused while a holder elsewhere has a heartbeat, and recovered after the timeout once it has none", async () => {
    const { directory, write } = heldBy({ host: "elsewhere" });
    setTimeout(write, 300, 1);
    await expect(acquire(directory)).rejects.toThrow(/in use by process \d+ on elsewhere/);
    const lock = await acquire(directory, 0.5);
    expect(lock.epoch).toBe(5);
    await lock.release();
  });

  test("is lost when the directory is made anew by another process, although the epoch is the same", async () => {
    const directory = scratchFolder();
    const lock = await acquire(directory);
    fs.writeFileSync(
      path.join(directory, "lock/1.json"),
      JSON.stringify({ ...thisProcess(), pid: 1, beat: 0, released: false }),
    );
    expect(() => lock.check()).toThrow(/taken over by process 1 /);
    await lock.release();
  });

  test("goes to one of several that find it abandoned together", async () => {
    const { directory } = heldBy({ realm: "another container" });
    const attempts = await Promise.allSettled([1, 2, 3].map(() => acquire(directory, 0.5)));
    const winners = attempts.filter(({ status }) => status === "fulfilled");
    expect(winners).toHaveLength(1);
    await winners[0].value.release();
  });
});

test("the log keeps its latest lines whole within a bound, also across restarts, and only its owner moves it", () => {
  const folder = scratchFolder();
  const [previous, file] = ["previous-log.jsonl", "log.jsonl"].map((name) => path.join(folder, name));
  const write = (first, isOwner) => {
    const log = new LogFile(file, () => isOwner, 100);
    for (let line = first; line < first + 500; line++) log.write(`${line}\n`);
    log.close();
  };
  write(1000, true);
  write(1500, true);
  const kept = [previous, file].map((name) => fs.readFileSync(name, "utf8"));
  const lines = kept.join("").trim().split("\n").map(Number);
  expect(lines.length).toBeGreaterThan(18);
  expect(lines).toEqual(lines.map((_, k) => 2000 - lines.length + k));
  write(2000, false);
  expect(fs.readFileSync(previous, "utf8")).toBe(kept[0]);
  expect(fs.readdirSync(folder).map((name) => fs.statSync(path.join(folder, name)).size < 100)).toEqual([true, true]);
});
