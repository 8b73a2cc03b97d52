/** How workers find a coordinator: its address and token, and the files of a run directory that they look at. */
import fs from "node:fs";
import { isIPv6 } from "node:net";
import { networkInterfaces } from "node:os";
import path from "node:path";
import { Halt, messageOf } from "./halt.js";

export const JOIN_FILE = "join.json";
export const FAILURE_FILE = "failure.txt";
export const RESULT_FILE = "result.json";

export interface JoinInfo {
  readonly address: string;
  /** The same port on each of the coordinator's interfaces, for workers that `address` does not lead there. */
  readonly addresses?: readonly string[];
  readonly token: string;
  readonly tls?: boolean;
  /** For a coordinator that listens on every interface: a worker with this host name may dial loopback. */
  readonly host?: string;
}

/** Undefined until the coordinator has written it. */
export function readJoinInfo(directory: string): JoinInfo | undefined {
  const file = path.join(directory, JOIN_FILE);
  try {
    const joinInfo = JSON.parse(fs.readFileSync(file, "utf8"));
    return typeof joinInfo.address === "string" && typeof joinInfo.token === "string" ? joinInfo : undefined;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EACCES") return undefined;
    throw new Halt("refused", `Cannot read ${file}: ${messageOf(error)}. Run the worker as the coordinator's user.`);
  }
}

export interface Address {
  readonly host: string;
  readonly port: number;
}

/** HOST:PORT, with an IPv6 host in square brackets. */
export function parseAddress(text: string): Address | undefined {
  const [, host, port] = /^([\w.-]+|\[[\da-fA-F:.]+\]):(\d{1,5})$/.exec(text) ?? [];
  return host !== undefined && Number(port) <= 65_535 ? { host, port: Number(port) } : undefined;
}

/** As elsewhere in gRPC, either of these means every interface, on both versions of IP. */
export function isWildcard({ host }: Address): boolean {
  return host === "0.0.0.0" || host === "[::]";
}

export function formatAddress(host: string, port: number): string {
  return isIPv6(host) ? `[${host}]:${port}` : `${host}:${port}`;
}

/** The addresses at which other hosts might reach this one, IPv4 first. A link-local one means nothing without its link. */
export function interfaceAddresses(): string[] {
  try {
    const usable = Object.values(networkInterfaces())
      .flatMap((entries) => entries ?? [])
      .filter(({ address, scopeid }) => !scopeid && address !== "::1" && !address.startsWith("127."));
    return [...new Set(usable.toSorted((a, b) => a.family.localeCompare(b.family)).map(({ address }) => address))];
  } catch {
    // Some sandboxes forbid the question.
    return [];
  }
}

/** The token in the environment, if there is one. It never comes as an argument, which other users could read. */
export function tokenFromEnvironment(): string | undefined {
  const token = process.env.DIABAT_TOKEN?.trim();
  if (token && !/^[ -~]+$/.test(token))
    throw new Halt("refused", "DIABAT_TOKEN must be printable ASCII. Try: openssl rand -hex 32");
  return token || undefined;
}

/** The contents of PEM files. */
export interface TlsFiles {
  /** This process's own certificate and key. */
  readonly cert?: Buffer | undefined;
  readonly key?: Buffer | undefined;
  /** The authority by which a worker checks its coordinator. */
  readonly ca?: Buffer | undefined;
  /** The authority by which a coordinator checks its workers. */
  readonly clientCa?: Buffer | undefined;
}
