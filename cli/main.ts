/** The command. bundle.mjs makes it a script, in which nothing can be awaited at the top level. */
import { Halt } from "../proto/halt.js";
import { explainAllocationFailure } from "../worker/address-space.js";
import { dieWithParent, MUST_RESTART, restart } from "./restart.js";
import { stopSignal } from "./signals.js";
import { tell } from "./terminal.js";

const EXIT_CODES = { failed: 1, refused: 2, stopped: 75 };

// Before anything slow is loaded, so that an early SIGTERM too ends in a clean stop.
const signal = stopSignal();

// A reader that goes away, like `head` or a dead launcher, must not end a run.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

function explain(error: unknown): void {
  const shortage = explainAllocationFailure(error);
  if (error instanceof Halt) tell(error.message);
  else if (shortage) tell(shortage);
  else if (error instanceof Error && "syscall" in error) tell(error.message);
  else
    tell(
      `diabat has met a fault of its own. Please report it with the job file.\n${error instanceof Error ? error.stack : error}`,
    );
  process.exitCode = error instanceof Halt ? EXIT_CODES[error.kind] : EXIT_CODES.failed;
}

/** A socket to a frozen peer or a pending name lookup could keep the process alive, so it ends once its output is out. */
async function exit(): Promise<void> {
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((resolve) => stream.write("", resolve))),
  );
  process.exit();
}

async function main(): Promise<void> {
  if (MUST_RESTART) return restart(signal);
  dieWithParent();
  const { commandLine } = await import("./arguments.js");
  await commandLine(process.argv.slice(2), signal).parseAsync();
}

main().catch(explain).then(exit);
