/** What a program that imports diabat sees. All of it stays in every later release. */

/** A job as a job file would hold it. See docs/jobs.md. */
export type Job = Readonly<Record<string, unknown>>;

export interface Progress {
  /** From 0 to 1: the share of the expected cost. It never falls. */
  readonly fraction: number;
  /** These two are counted over the stages that have begun. */
  readonly unitsDone: number;
  readonly units: number;
  /** What the units are, such as "trajectories". */
  readonly unitName: string;
  /** Undefined until some work is done. */
  readonly secondsLeft: number | undefined;
}

export interface RunOptions {
  /** The run directory, in which a run resumes or is extended, and has its report. Without one, nothing is kept. */
  readonly out?: string | undefined;
  /** Discards what `out` holds and starts again. */
  readonly overwrite?: boolean | undefined;
  /** Computing threads; by default this process's share of the CPUs. */
  readonly threads?: number | undefined;
  /** How kernels are compiled. The results are the same. */
  readonly backend?: "auto" | "wasm" | "native" | undefined;
  /** Stops the run, after saving its work. */
  readonly signal?: AbortSignal | undefined;
  /** Called about ten times a second while something is computed, and once at the end of that. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  /** Hears what the command would print to stderr on the way, such as that a checkpoint is damaged. */
  readonly onMessage?: ((message: string) => void) | undefined;
}

/** A run that gave no result. The message says why, and what to do. */
export class DiabatError extends Error {
  override readonly name = "DiabatError";

  constructor(
    /** `refused`: bad input, and nothing was changed. `stopped`: aborted, and it can be resumed. `failed`: all else. */
    readonly kind: "refused" | "stopped" | "failed",
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}
