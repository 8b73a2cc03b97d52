/** The port through which rank 0 accepts workers. */
import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import type { Coordinator } from "../../coordinator/coordinator.js";
import type { RunningServer } from "../../coordinator/server.js";
import type { RunDirectory } from "../../coordinator/store/run-directory.js";
import { thisBuild } from "../../proto/build.js";
import { Halt } from "../../proto/halt.js";
import {
  type Address,
  formatAddress,
  interfaceAddresses,
  isWildcard,
  parseAddress,
  type TlsFiles,
  tokenFromEnvironment,
} from "../../proto/rendezvous.js";
import { addressOf, readTls } from "../network.js";
import { tell } from "../terminal.js";
import type { Rank } from "./rank.js";
import { RankCount } from "./rank-count.js";

export interface Endpoint {
  readonly listen: Address;
  /** From --advertise. Port 0 stands for the one that the system picks. */
  readonly advertised: Address | undefined;
  readonly token: string;
  readonly tls: TlsFiles;
}

/** Checks the network options before anything is touched. Undefined if no port is to be opened. */
export function endpointOf({ given, launch }: Rank): Endpoint | undefined {
  const tls = readTls(given);
  if (!given.listen && !launch.hasOtherRanks) return undefined;
  if ((tls.ca || tls.clientCa) && !tls.cert)
    throw new Halt("refused", "A coordinator needs --tls-cert and --tls-key to use TLS. Give both.");
  const { advertise } = given;
  const named =
    advertise === undefined
      ? undefined
      : (parseAddress(advertise) ?? addressOf("--advertise", formatAddress(advertise, 0)));
  const { host, port } = addressOf("--listen", given.listen ?? (launch.isOneHost && !named ? "127.0.0.1:0" : "[::]:0"));
  // Either option's port serves both. Two that differ are kept apart, for a port that is forwarded.
  return {
    listen: { host, port: port || (named?.port ?? 0) },
    advertised: named && { host: named.host, port: named.port || port },
    tls,
    token: tokenFromEnvironment() ?? randomBytes(32).toString("hex"),
  };
}

export async function acceptWorkers(
  endpoint: Endpoint,
  { given, launch }: Rank,
  coordinator: Coordinator,
  directory: RunDirectory,
): Promise<RunningServer> {
  const { serve } = await import("../../coordinator/server.js");
  let ranks: RankCount | undefined;
  const server = await serve(coordinator, {
    ...endpoint,
    build: thisBuild(),
    heartbeatTimeout: given.heartbeatTimeout,
    log: directory.log,
    onRank: (rank) => ranks?.add(rank),
  });
  if (launch.hasOtherRanks) ranks = new RankCount(launch.size);
  const { listen, advertised } = endpoint;
  const isOnAllInterfaces = isWildcard(listen) && !advertised;
  const host = advertised?.host ?? (isOnAllInterfaces ? hostname() : listen.host);
  const address = `${host}:${advertised?.port || server.port}`;
  // A node's name may not resolve elsewhere, or only to a network that other nodes are not on.
  const addresses = isOnAllInterfaces ? interfaceAddresses().map((ip) => formatAddress(ip, server.port)) : undefined;
  await directory.writeJoinInfo({
    address,
    token: endpoint.token,
    ...(endpoint.tls.cert && { tls: true }),
    ...(addresses && { host, addresses }),
  });
  directory.log.info({ address, addresses }, "listening");
  tell(`Accepting workers at ${address}: diabat worker --join ${directory.path}`);
  return {
    port: server.port,
    close(finish) {
      ranks?.close();
      return server.close(finish);
    },
  };
}
