/** The port through which rank 0 accepts workers. */
import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import type { Coordinator } from "../../coordinator/coordinator.js";
import type { RunningServer } from "../../coordinator/server.js";
import type { RunDirectory } from "../../coordinator/store/run-directory.js";
import { thisBuild } from "../../proto/build.js";
import { Halt } from "../../proto/halt.js";
import { type Address, type TlsFiles, tokenFromEnvironment } from "../../proto/rendezvous.js";
import { addressOf, readTls } from "../network.js";
import { tell } from "../terminal.js";
import { advertisedAddress, type Rank } from "./rank.js";

export interface Endpoint {
  readonly listen: Address;
  readonly token: string;
  readonly tls: TlsFiles;
}

/** Checks the network options before anything is touched. Undefined if no port is to be opened. */
export function endpointOf({ given, launch }: Rank): Endpoint | undefined {
  const tls = readTls(given);
  if (!given.listen && !launch.hasOtherRanks) return undefined;
  if ((tls.ca || tls.clientCa) && !tls.cert)
    throw new Halt("refused", "A coordinator needs --tls-cert and --tls-key to use TLS. Give both.");
  advertisedAddress(given, 0);
  const listen = addressOf(
    "--listen",
    given.listen ?? (launch.isOneHost && !given.advertise ? "127.0.0.1:0" : "0.0.0.0:0"),
  );
  return { listen, tls, token: tokenFromEnvironment() ?? randomBytes(32).toString("hex") };
}

export async function acceptWorkers(
  endpoint: Endpoint,
  { given }: Rank,
  coordinator: Coordinator,
  directory: RunDirectory,
): Promise<RunningServer> {
  const { serve } = await import("../../coordinator/server.js");
  const server = await serve(coordinator, {
    ...endpoint,
    build: thisBuild(),
    heartbeatTimeout: given.heartbeatTimeout,
    log: directory.log,
  });
  const isEverywhere = ["0.0.0.0", "[::]"].includes(endpoint.listen.host);
  const address =
    advertisedAddress(given, server.port) ?? `${isEverywhere ? hostname() : endpoint.listen.host}:${server.port}`;
  await directory.writeJoinInfo({
    address,
    token: endpoint.token,
    ...(endpoint.tls.cert && { tls: true }),
    ...(isEverywhere && !given.advertise && { host: hostname() }),
  });
  directory.log.info({ address }, "listening");
  tell(`Accepting workers at ${address}: diabat worker --join ${directory.path}`);
  return server;
}
