/** The program of a computing thread. It keeps one stage compiled, and runs one lease at a time. */

import { getHeapStatistics } from "node:v8";
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { Runner, Stage } from "../core/dynamics/method.js";
import type { JobSpec } from "../core/job/schema.js";
import { type Backend, type Compiled, wasmBackend } from "../core/kernel/kernel.js";
import { loadMethods } from "../core/methods/registry.js";
import { resolveRespelt } from "../core/study/resolve.js";
import { selfTestHash } from "../proto/build.js";
import { messageOf } from "../proto/halt.js";
import type { Report, Task } from "../proto/messages.js";
import { execute } from "./execute.js";
import { nativeBackend } from "./native/backend.js";
import { NativeError } from "./native/toolchain.js";
import {
  ANSWERED,
  type Assignment,
  type BackendPlan,
  CANCELLED,
  type FromThread,
  type KernelAnswer,
  type LibraryAnswer,
  type ThreadData,
} from "./thread-messages.js";

const { flags, answers } = workerData as ThreadData;

function post(message: FromThread): void {
  parentPort?.postMessage(message);
}

function ask(question: FromThread): unknown {
  Atomics.store(flags, ANSWERED, 0);
  post(question);
  Atomics.wait(flags, ANSWERED, 0);
  return receiveMessageOnPort(answers)?.message;
}

/** The pool runs the compiler, so that threads share one compilation and none is stuck in it when the run stops. */
function buildLibrary(source: string): string {
  const answer = ask({ kind: "compile", source }) as LibraryAnswer;
  if ("error" in answer) throw new NativeError(answer.error);
  return answer.file;
}

let isCompilerChecked = false;

function checkCompiler(width: number): void {
  if (isCompilerChecked) return;
  const hash = selfTestHash(nativeBackend({ width, build: buildLibrary }));
  if (hash !== selfTestHash(wasmBackend)) throw new NativeError("the C compiler's code fails the numeric self-test");
  isCompilerChecked = true;
}

/** The back end that the plan asks for. `used` is told which one a kernel really got. */
function backendFor({ nativeWidth: width, secondsToGain }: BackendPlan, used: (name: string) => void): Backend {
  const isWorth = (seconds: number): boolean => {
    const worth = seconds <= (secondsToGain ?? seconds);
    if (!worth) post({ kind: "fallback", reason: "the kernel is too large to repay its compilation", isBroken: false });
    return worth;
  };
  const noted = (compiled: Compiled): Compiled => {
    used(compiled.image.native ? "native" : "wasm");
    return compiled;
  };
  return {
    load: (image) =>
      noted((image.native && width ? nativeBackend({ width, build: buildLibrary }) : wasmBackend).load(image)),
    once(key, build) {
      const { kernel } = ask({ kind: "want", key: `${width} ${key}` }) as KernelAnswer;
      if (kernel) return kernel as ReturnType<typeof build>;
      let built: ReturnType<typeof build> | undefined;
      try {
        built = build();
        return built;
      } finally {
        post({ kind: "built", kernel: built });
      }
    },
    compile(program) {
      if (!width) return noted(wasmBackend.compile(program));
      try {
        checkCompiler(width);
        return noted(nativeBackend({ width, build: buildLibrary, isWorth }).compile(program));
      } catch (error) {
        if (!(error instanceof NativeError) || secondsToGain === undefined) throw error;
        post({ kind: "fallback", reason: error.message, isBroken: true });
        return noted(wasmBackend.compile(program));
      }
    },
  };
}

interface Ready {
  readonly run: Runner;
  readonly stage: Stage;
  readonly backend: string;
}

async function prepare(task: Task & BackendPlan): Promise<Ready> {
  const spec: JobSpec = JSON.parse(task.job);
  const [{ job }] = resolveRespelt(spec, await loadMethods([String(spec.method.name)]), []).points;
  const stage: Stage = { ...JSON.parse(task.stage), input: task.numbers };
  let backend = "typescript";
  const run = job.method.prepare(
    job,
    stage,
    backendFor(task, (name) => {
      backend = name;
    }),
  );
  return { run, stage, backend };
}

let ready: Ready | undefined;

async function work({ lease, task }: Assignment): Promise<Report> {
  try {
    if (task) ready = undefined;
    if (task) ready = await prepare(task);
    if (task) post({ kind: "ready" });
    if (!ready) throw new Error("The thread has no task.");
    return {
      ...execute(ready.run, ready.stage, lease, () => Atomics.load(flags, CANCELLED) === 1),
      backend: ready.backend,
    };
  } catch (error) {
    return { kind: "report", lease: lease.id, outcome: "failed", seconds: 0, error: messageOf(error) };
  }
}

/** A tally or state is copied on its way to the coordinator or to disk, and again on its way back. */
const COPIES_OF_A_REPORT = 3;

parentPort?.on("message", async (assignment: Assignment) => {
  const report = await work(assignment);
  const { external_memory: arrays, used_heap_size: objects } = getHeapStatistics();
  post({ kind: "done", report, bytes: arrays + objects + COPIES_OF_A_REPORT * (report.numbers?.byteLength ?? 0) });
});
