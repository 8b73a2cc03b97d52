/** One gRPC stream from a worker to a coordinator, from dialling to its end. */
import { Client, credentials, Metadata, type StatusObject, status } from "@grpc/grpc-js";
import type { Logger } from "pino";
import { Channel } from "../proto/channel.js";
import type { Build, Finish, FromWorker, ToWorker } from "../proto/messages.js";
import { type JoinInfo, parseAddress, type TlsFiles } from "../proto/rendezvous.js";
import { CLIENT_OPTIONS, WORK } from "../proto/service.js";
import type { ThreadPool } from "./pool.js";

/** Seconds that a coordinator has to answer a hello. */
const GREETING_TIMEOUT = 10;
const GOODBYE_MS = 300;

export interface ConnectionOptions {
  readonly pool: Pick<ThreadPool, "name" | "threads" | "attach" | "send">;
  readonly build: Build;
  readonly rank?: number | undefined;
  readonly tls: TlsFiles;
  readonly log: Logger;
  readonly signal: AbortSignal;
  onWelcome?(): void;
}

/** `refused` comes from a coordinator that knows the token, and will not change by trying again. */
export type Disconnection =
  Finish | { readonly kind: "refused" | "other service" | "unknown token" | "lost"; readonly reason: string };

const DISCONNECTIONS: Partial<Record<status, Exclude<Disconnection["kind"], "finish">>> = {
  [status.FAILED_PRECONDITION]: "refused",
  [status.UNIMPLEMENTED]: "other service",
  [status.UNAUTHENTICATED]: "unknown token",
};

/**
 * Works for the coordinator until one side ends it. `wasWelcomed` tells a lost connection from one never made.
 * `route` is what is dialled; whichever that is, a certificate must name the host of `joinInfo`.
 */
export function connect(
  joinInfo: JoinInfo,
  options: ConnectionOptions,
  route = joinInfo.address,
  secondsToGreet = GREETING_TIMEOUT,
): Promise<Disconnection & { wasWelcomed: boolean }> {
  const { pool, build, tls, log, signal } = options;
  const security =
    joinInfo.tls || tls.ca || tls.cert
      ? credentials.createSsl(tls.ca, tls.key, tls.cert)
      : credentials.createInsecure();
  const name = route === joinInfo.address ? undefined : parseAddress(joinInfo.address)?.host;
  const client = new Client(`dns:${route}`, security, {
    ...CLIENT_OPTIONS,
    ...(name && { "grpc.ssl_target_name_override": name }),
  });
  const metadata = new Metadata();
  metadata.set("authorization", `Bearer ${joinInfo.token}`);
  const call = client.makeBidiStreamRequest(WORK.path, WORK.requestSerialize, WORK.responseDeserialize, metadata);

  return new Promise((resolve) => {
    let wasWelcomed = false;
    let isOver = false;
    const disconnect = (disconnection: Disconnection): void => {
      if (isOver) return;
      isOver = true;
      signal.removeEventListener("abort", sayGoodbye);
      channel.close();
      pool.attach(undefined);
      call.cancel();
      client.close();
      resolve({ ...disconnection, wasWelcomed });
    };
    const sayGoodbye = (): void => {
      channel.send({ kind: "goodbye" });
      setTimeout(
        () => disconnect({ kind: "lost", reason: "this worker was told to stop" }),
        wasWelcomed ? GOODBYE_MS : 0,
      );
    };
    const message = (received: ToWorker): void => {
      if (received.kind === "finish") {
        disconnect(received);
      } else if (received.kind === "welcome") {
        wasWelcomed = true;
        options.onWelcome?.();
        channel.setTimeout(received.heartbeatTimeout);
        log.info({ coordinator: route, threads: pool.threads }, "joined");
        pool.attach({ report: (report) => channel.send(report), log: (fields, text) => log.info(fields, text) });
      } else {
        pool.send(received);
      }
    };
    const channel = new Channel<FromWorker, ToWorker>(
      call,
      { message, fault: (reason) => disconnect({ kind: "lost", reason }) },
      Math.min(secondsToGreet, GREETING_TIMEOUT),
    );
    call.on("end", () => disconnect({ kind: "lost", reason: "the coordinator closed the connection" }));
    call.on("error", ({ code, details }: StatusObject) => {
      disconnect({ kind: DISCONNECTIONS[code] ?? "lost", reason: details });
    });
    signal.addEventListener("abort", sayGoodbye);
    channel.send({ kind: "hello", name: pool.name, threads: pool.threads, build, rank: options.rank });
  });
}
