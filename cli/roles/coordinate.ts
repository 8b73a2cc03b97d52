/** Rank 0: holds the run directory, feeds its own threads, and accepts workers if there may be any. */
import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import { Coordinator } from "../../coordinator/coordinator.js";
import type { RunningServer } from "../../coordinator/server.js";
import { admit } from "../../coordinator/store/manifest.js";
import { readResult } from "../../coordinator/store/results.js";
import { RunDirectory } from "../../coordinator/store/run-directory.js";
import type { ResultDocument } from "../../core/study/document.js";
import { thisBuild } from "../../proto/build.js";
import { Halt, messageOf } from "../../proto/halt.js";
import type { Finish } from "../../proto/messages.js";
import { type Address, type TlsFiles, tokenFromEnvironment } from "../../proto/rendezvous.js";
import { addressOf, readTls } from "../network.js";
import { progressView } from "../progress.js";
import { summarise } from "../summary.js";
import { print, tell } from "../terminal.js";
import { advertisedAddress, intentOf, type Rank } from "./rank.js";

interface Door {
  readonly listen: Address;
  readonly token: string;
  readonly tls: TlsFiles;
}

/** Checks the network options before anything is touched. Undefined if no port is to be opened. */
function doorOf({ given, launch }: Rank): Door | undefined {
  const tls = readTls(given);
  if (!given.listen && !launch.hasCompany) return undefined;
  if ((tls.ca || tls.clientCa) && !tls.cert)
    throw new Halt("refused", "A coordinator needs --tls-cert and --tls-key to use TLS. Give both.");
  advertisedAddress(given, 0);
  const listen = addressOf(
    "--listen",
    given.listen ?? (launch.isOneHost && !given.advertise ? "127.0.0.1:0" : "0.0.0.0:0"),
  );
  return { listen, tls, token: tokenFromEnvironment() ?? randomBytes(32).toString("hex") };
}

async function openDoor(
  door: Door,
  { given }: Rank,
  coordinator: Coordinator,
  directory: RunDirectory,
): Promise<RunningServer> {
  const { serve } = await import("../../coordinator/server.js");
  const server = await serve(coordinator, {
    ...door,
    build: thisBuild(),
    heartbeatTimeout: given.heartbeatTimeout,
    log: directory.log,
  });
  const isEverywhere = ["0.0.0.0", "[::]"].includes(door.listen.host);
  const address =
    advertisedAddress(given, server.port) ?? `${isEverywhere ? hostname() : door.listen.host}:${server.port}`;
  await directory.invite({
    address,
    token: door.token,
    ...(door.tls.cert && { tls: true }),
    ...(isEverywhere && !given.advertise && { host: hostname() }),
  });
  directory.log.info({ address }, "listening");
  tell(`Accepting workers at ${address}: diabat worker --join ${directory.path}`);
  return server;
}

async function compute(rank: Rank, door: Door | undefined, directory: RunDirectory): Promise<ResultDocument> {
  const { given, launch, study, pool, signal } = rank;
  const { log } = directory;
  log.info(
    {
      build: thisBuild(),
      host: hostname(),
      launcher: launch.launcher,
      threads: pool.threads,
      start: directory.admission.start,
    },
    "run started",
  );
  let view: Awaited<ReturnType<typeof progressView>> | undefined;
  const coordinator = new Coordinator(study, directory, {
    waitForWorkers: given.waitForWorkers,
    signal,
    onStatus: (status) => view?.update(status),
  });
  const { fraction } = coordinator.status();
  if (fraction > 0 && fraction < 1) tell(`Going on from ${Math.floor(100 * fraction)}%.`);
  if (pool.threads > 0) {
    pool.attach({
      report: (report) => coordinator.report(pool, report),
      log: (fields, message) => log.info({ worker: pool.name, ...fields }, message),
    });
    coordinator.join(pool);
  }
  const server = door && (await openDoor(door, rank, coordinator, directory));
  let finish: Finish = { kind: "finish", ending: "complete", reason: "" };
  try {
    view = await progressView();
    return await coordinator.run();
  } catch (error) {
    const isResumable = error instanceof Halt && error.kind === "stopped";
    finish = { kind: "finish", ending: isResumable ? "stopped" : "failed", reason: messageOf(error) };
    throw isResumable ? new Halt("stopped", `${error.message} Run the same command to resume.`) : error;
  } finally {
    view?.close();
    pool.attach(undefined);
    await server?.close(finish);
  }
}

export async function play(rank: Rank): Promise<void> {
  const { given, directory: location, signal } = rank;
  const door = doorOf(rank);
  const intent = intentOf(rank);
  let document = admit(location, intent).start === "finished" ? readResult(location) : undefined;
  if (!document) {
    const directory = await RunDirectory.open(location, intent, {
      timeoutSeconds: given.heartbeatTimeout,
      signal,
      notify: tell,
    });
    document = await compute(rank, door, directory).finally(() => directory.close());
  }
  print(summarise(document));
  for (const warning of document.warnings) tell(`Warning: ${warning}`);
  tell(`The results are in ${location}`);
}
