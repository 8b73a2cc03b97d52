/** Finds which of a coordinator's addresses can be reached from here. */
import net from "node:net";
import { hostname } from "node:os";
import { formatAddress, interfaceAddresses, type JoinInfo, parseAddress } from "../proto/rendezvous.js";

/** Each route has this head start on the next, so that the preferred one wins if it works and costs little if not. */
const HEAD_START_MS = 150;
/** All have begun within this time, however many interfaces there are. */
const SPREAD_MS = 1500;
const MOST_SECONDS = 5;

const PROBLEMS: Record<string, string> = {
  ENOTFOUND: "the name does not resolve",
  EAI_AGAIN: "the name does not resolve",
  ECONNREFUSED: "the connection is refused",
  ENETUNREACH: "there is no route to it",
  EHOSTUNREACH: "there is no route to it",
};

/** In the order of preference. */
export function routesTo({ address, addresses, host }: JoinInfo): string[] {
  const port = parseAddress(address)?.port ?? 0;
  const offered = Array.isArray(addresses) ? addresses : [];
  // An address that this host has too, as every node has its container bridge's, is the least likely to lead there.
  const own = new Set(interfaceAddresses().map((ip) => formatAddress(ip, port)));
  const byPromise = offered.toSorted((a, b) => Number(own.has(a)) - Number(own.has(b)));
  return [...new Set([...(host === hostname() ? [`127.0.0.1:${port}`] : []), address, ...byPromise])];
}

interface Search {
  readonly seconds: number;
  readonly signal: AbortSignal;
  /** Receives what is wrong with each route. */
  readonly problems: Map<string, string>;
}

/** The first route that takes a TCP connection, or undefined if none does in time. Nothing is sent. */
export function firstToAnswer(routes: readonly string[], search: Search): Promise<string | undefined> {
  const { seconds, signal, problems } = search;
  return new Promise((resolve) => {
    const sockets: net.Socket[] = [];
    let failures = 0;
    const end = (route?: string): void => {
      for (const timer of timers) clearTimeout(timer);
      for (const socket of sockets) socket.destroy();
      signal.removeEventListener("abort", giveUp);
      resolve(route);
    };
    const giveUp = (): void => end();
    const fail = (route: string, problem: string): void => {
      problems.set(route, problem);
      if (++failures === routes.length) end();
    };
    const dial = (route: string): void => {
      const address = parseAddress(route);
      if (!address?.port) {
        fail(route, "it is not an address");
        return;
      }
      if (!problems.has(route)) problems.set(route, "there is no answer");
      const socket = net.connect({ host: address.host.replace(/^\[|\]$/g, ""), port: address.port });
      socket.on("connect", () => end(route));
      socket.on("error", ({ code = "", message }: NodeJS.ErrnoException) =>
        fail(route, PROBLEMS[code] ?? (message || code)),
      );
      sockets.push(socket);
    };
    const spacing = Math.min(HEAD_START_MS, SPREAD_MS / routes.length);
    const timers = [
      ...routes.map((route, k) => setTimeout(dial, k * spacing, route)),
      setTimeout(giveUp, routes.length * spacing + 1000 * Math.min(seconds, MOST_SECONDS)),
    ];
    signal.addEventListener("abort", giveUp);
  });
}
