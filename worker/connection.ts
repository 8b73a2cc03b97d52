/** One gRPC stream from a worker to a coordinator, from dialling to its end. */
import { Client, credentials, Metadata, type StatusObject, status } from "@grpc/grpc-js";
import type { Logger } from "pino";
import { Channel } from "../proto/channel.js";
import type { Build, Finish, FromWorker, ToWorker } from "../proto/messages.js";
import type { JoinInfo, TlsFiles } from "../proto/rendezvous.js";
import { CLIENT_OPTIONS, WORK } from "../proto/service.js";
import type { ThreadPool } from "./pool.js";

/** Seconds that a coordinator has to answer a hello. */
const GREETING_TIMEOUT = 10;
const GOODBYE_MS = 300;

export interface ConnectionOptions {
  readonly pool: Pick<ThreadPool, "name" | "threads" | "attach" | "send">;
  readonly build: Build;
  readonly tls: TlsFiles;
  readonly log: Logger;
  readonly signal: AbortSignal;
}

/** `refused` will not change by trying again; the others may. */
export type Disconnection = Finish | { readonly kind: "refused" | "unknown token" | "lost"; readonly reason: string };

/** Works for the coordinator until one side ends it. `wasWelcomed` tells a lost connection from one never made. */
export function connect(
  joinInfo: JoinInfo,
  options: ConnectionOptions,
  secondsToGreet = GREETING_TIMEOUT,
): Promise<Disconnection & { wasWelcomed: boolean }> {
  const { pool, build, tls, log, signal } = options;
  const security =
    joinInfo.tls || tls.ca || tls.cert
      ? credentials.createSsl(tls.ca, tls.key, tls.cert)
      : credentials.createInsecure();
  const client = new Client(`dns:${joinInfo.address}`, security, CLIENT_OPTIONS);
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
        channel.setTimeout(received.heartbeatTimeout);
        log.info({ coordinator: joinInfo.address, threads: pool.threads }, "joined");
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
      const isFinal = [status.FAILED_PRECONDITION, status.UNIMPLEMENTED].includes(code);
      disconnect({
        kind: code === status.UNAUTHENTICATED ? "unknown token" : isFinal ? "refused" : "lost",
        reason: details,
      });
    });
    signal.addEventListener("abort", sayGoodbye);
    channel.send({ kind: "hello", name: pool.name, threads: pool.threads, build });
  });
}
