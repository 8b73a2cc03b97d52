/** The command line. Each command's code is loaded only when it runs. */
import yargs, { type Argv } from "yargs";
import { HEARTBEAT_TIMEOUT, WAIT_FOR_WORKERS } from "../library/defaults.js";
import { Halt } from "../proto/halt.js";
import { MAX_THREADS } from "../proto/messages.js";
import { VERSION } from "../proto/package.js";
import { dieOnSignals } from "./signals.js";

/** The longest wait that a timer can hold, in seconds. */
const LONGEST_WAIT = 2_000_000;

const last = <Value>(value: Value | Value[]): Value => (Array.isArray(value) ? value[value.length - 1] : value);

function text(describe: string): {
  type: "string";
  requiresArg: true;
  describe: string;
  coerce: (value: string) => string;
} {
  return { type: "string", requiresArg: true, describe, coerce: last };
}

function number(
  flag: string,
  describe: string,
  least: number,
  most: number,
  whole = false,
): { type: "string"; requiresArg: true; describe: string; coerce: (value: string) => number } {
  const coerce = (given: string): number => {
    const value = String(last(given)).trim() === "" ? Number.NaN : Number(last(given));
    if (value >= least && value <= most && (!whole || Number.isInteger(value))) return value;
    throw new Error(
      `--${flag} is "${last(given)}", but must be a ${whole ? "whole " : ""}number from ${least} to ${most}`,
    );
  };
  return { ...text(describe), coerce };
}

const JOB = { type: "string", demandOption: true, describe: "A job file, in YAML or JSON" } as const;
const DIR = { type: "string", demandOption: true, describe: "A run directory" } as const;
const SET = {
  type: "string",
  array: true,
  requiresArg: true,
  describe: "Override a value of the job: path=value",
} as const;
const BACKEND = {
  choices: ["auto", "wasm", "native"],
  default: "auto",
  coerce: last<"auto" | "wasm" | "native">,
  describe: "How kernels are compiled; the results are the same",
} as const;

const CONNECTION = {
  "wait-for-coordinator": {
    ...number("wait-for-coordinator", "Seconds after which a worker with no coordinator gives up", 0, LONGEST_WAIT),
    default: 300,
  },
  "tls-cert": text("This process's certificate (PEM)"),
  "tls-key": text("Its private key (PEM)"),
  "tls-ca": text("The authority by which workers check the coordinator (PEM)"),
};

const RUN = {
  out: text("The run directory [default: the job's name with .run]"),
  threads: number(
    "threads",
    "Computing threads; 0 only coordinates [default: this process's share of the CPUs]",
    0,
    MAX_THREADS,
    true,
  ),
  backend: BACKEND,
  set: SET,
  overwrite: { type: "boolean", default: false, describe: "Discard what the run directory holds and start again" },
  "allow-changed-numerics": { type: "boolean", default: false, describe: "Go on with a run that another build began" },
  launcher: {
    type: "boolean",
    default: true,
    describe: "With --no-launcher, every rank of srun, mpirun or the like runs a job of its own",
  },
  listen: text("Also accept workers at HOST:PORT; port 0 picks a free one"),
  advertise: text("The HOST or HOST:PORT at which workers reach the coordinator"),
  "wait-for-workers": {
    ...number("wait-for-workers", "Seconds after which a run with no workers stops", 0, LONGEST_WAIT),
    default: WAIT_FOR_WORKERS,
  },
  "heartbeat-timeout": {
    ...number("heartbeat-timeout", "Seconds of silence after which a worker or coordinator counts as dead", 0.5, 3600),
    default: HEARTBEAT_TIMEOUT,
  },
  ...CONNECTION,
  "tls-client-ca": text("Accept only workers with a certificate from this authority (PEM)"),
} as const;

const WORKER = {
  join: { ...text("A run directory, or HOST:PORT with the token in DIABAT_TOKEN"), demandOption: true },
  threads: number("threads", "Computing threads [default: this process's share of the CPUs]", 1, MAX_THREADS, true),
  backend: BACKEND,
  ...CONNECTION,
} as const;

export function commandLine(args: readonly string[], signal: AbortSignal): Argv {
  return yargs(args)
    .scriptName("diabat")
    .usage("$0 <command>\n\nNonadiabatic molecular dynamics from one job file.")
    .command(
      "run <job>",
      "Run a job, or resume or extend it",
      (command) => command.positional("job", JOB).options(RUN),
      async (options) => (await import("./commands/run.js")).run(options, signal),
    )
    .command(
      "converge <job>",
      "Run a job with its step, modes, grid and beads refined in turn, and show how far each moves the answers",
      (command) =>
        command
          .positional("job", JOB)
          .options({ ...RUN, out: text("The run directory [default: the job's name with .converge.run]") }),
      async (options) => (await import("./commands/converge.js")).converge(options, signal),
    )
    .command(
      "worker",
      "Compute for a run that listens",
      (command) => command.options(WORKER),
      async (options) => (await import("./commands/worker.js")).worker(options, signal),
    )
    .command(
      "check <job>",
      "Validate a job; print it with its defaults, its stages and their cost",
      (command) => command.positional("job", JOB).options({ set: SET }),
      async ({ job, set }) => (await import("./commands/check.js")).check(job, set),
    )
    .command(
      "status <dir>",
      "Show a run's progress, its workers and the estimate so far",
      (command) => command.positional("dir", DIR),
      async ({ dir }) => (await import("./commands/status.js")).status(dir),
    )
    .command(
      "report <dir>",
      "Write a run's report.html and its plots, also before the run has finished",
      (command) => command.positional("dir", DIR),
      async ({ dir }) => (await import("./commands/report.js")).report(dir),
    )
    .command(
      "export <dir>",
      "Write a run's results as one HDF5 file, with named axes and units",
      (command) =>
        command.positional("dir", DIR).options({ out: text("The file [default: result.h5 in the run directory]") }),
      async ({ dir, out }) => (await import("./commands/export.js")).exportRun(dir, out),
    )
    .command(
      "list [name]",
      "List methods, models and examples, or the options of one",
      (command) => command.positional("name", { type: "string", describe: "A method, model or example" }),
      async ({ name }) => (await import("./commands/list.js")).list(name),
    )
    .command(
      "example <name>",
      "Print an example job",
      (command) => command.positional("name", { type: "string", demandOption: true, describe: 'See "diabat list"' }),
      async ({ name }) => (await import("./commands/example.js")).example(name),
    )
    .command(
      "schema",
      "Print the JSON Schema of job files, for an editor",
      (command) => command,
      async () => (await import("./commands/schema.js")).schema(),
    )
    .middleware(({ _: [command] }) => {
      if (!["run", "converge", "worker"].includes(String(command))) dieOnSignals(signal);
    })
    .parserConfiguration({ "dot-notation": false, "greedy-arrays": false })
    .demandCommand(1, "Name a command")
    .recommendCommands()
    .strict()
    .locale("en")
    .version(VERSION)
    .wrap(Math.min(120, process.stdout.columns || 120))
    .fail((message, error) => {
      throw message ? new Halt("refused", `${message.replace(/([^?.])$/, "$1.")} See "diabat --help".`) : error;
    });
}
