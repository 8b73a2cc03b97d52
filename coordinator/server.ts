/** The gRPC server through which workers reach a coordinator, with the standard health service beside it. */
import { timingSafeEqual } from "node:crypto";
import { createServer } from "node:net";
import { Server, ServerCredentials, type ServerDuplexStream, status } from "@grpc/grpc-js";
import { HealthImplementation } from "grpc-health-check";
import type { Logger } from "pino";
import { describeBuild, numericsOf } from "../proto/build.js";
import { sha256 } from "../proto/bytes.js";
import { Channel } from "../proto/channel.js";
import { Halt, messageOf } from "../proto/halt.js";
import { type Build, type Finish, type FromWorker, type Hello, MAX_THREADS, type ToWorker } from "../proto/messages.js";
import { type Address, isWildcard, type TlsFiles } from "../proto/rendezvous.js";
import { type Frame, SERVER_OPTIONS, SERVICE_NAME, WORK } from "../proto/service.js";
import type { Coordinator } from "./coordinator.js";
import type { Peer } from "./schedule/work-item.js";

/** How long the final message gets to reach the workers. A frozen worker must not hold up the exit. */
const SHUTDOWN_MS = { complete: 2000, failed: 2000, stopped: 200 };

export interface ServerOptions {
  readonly listen: Address;
  readonly token: string;
  readonly tls: TlsFiles;
  readonly build: Build;
  readonly heartbeatTimeout: number;
  readonly log: Logger;
  /** Hears of every rank that joins, also of one that comes back. */
  onRank?(rank: number): void;
}

type Call = ServerDuplexStream<Frame, Frame>;
type Dispatcher = Pick<Coordinator, "join" | "leave" | "report">;

function refuse(call: Call, code: status, details: string): void {
  call.emit("error", { code, details });
}

/** Hashing first makes the lengths equal, so the time taken says nothing about the token. */
function hasToken(call: Call, token: string): boolean {
  const [given = ""] = call.metadata.get("authorization");
  return timingSafeEqual(sha256(given), sha256(`Bearer ${token}`));
}

/** One worker's stream, from its hello to its end. */
class Session {
  private readonly channel: Channel<ToWorker, FromWorker>;
  private peer: Peer | undefined;

  constructor(
    private readonly call: Call,
    private readonly dispatcher: Dispatcher,
    private readonly options: ServerOptions,
  ) {
    const fault = (reason: string): void => {
      this.leave(true, reason);
      refuse(call, status.ABORTED, `The coordinator dropped this worker: ${reason}`);
    };
    this.channel = new Channel(call, { message: (message) => this.receive(message), fault }, options.heartbeatTimeout);
    for (const event of ["end", "cancelled"]) {
      call.on(event, () => {
        this.leave(true, "its connection closed");
        call.end();
      });
    }
  }

  finish(finish: Finish): void {
    this.channel.send(finish);
    this.channel.close();
    this.call.end();
  }

  private leave(vanished: boolean, reason: string): void {
    this.channel.close();
    if (this.peer) this.dispatcher.leave(this.peer, vanished, reason);
    this.peer = undefined;
  }

  private receive(message: FromWorker): void {
    if (message.kind === "hello" && !this.peer) {
      this.greet(message);
    } else if (message.kind === "report" && this.peer) {
      this.dispatcher.report(this.peer, {
        ...message,
        error: message.error?.slice(0, 2000),
        backend: message.backend?.slice(0, 40),
      });
    } else if (message.kind === "goodbye") {
      this.leave(false, "it was told to stop");
      this.call.end();
    } else {
      throw new Error(`"${message.kind}" came out of turn`);
    }
  }

  private greet({ name, threads, build, rank }: Hello): void {
    const { build: own, heartbeatTimeout, log } = this.options;
    const worker = name.replace(/\p{C}/gu, "").slice(0, 200);
    if (!build || build.version !== own.version || numericsOf(build) !== numericsOf(own)) {
      const reason = `The worker runs ${describeBuild(build)} and the coordinator runs ${describeBuild(own)}. Install the same build on both.`;
      log.warn({ worker, reason }, "worker refused");
      this.channel.close();
      refuse(this.call, status.FAILED_PRECONDITION, reason);
      return;
    }
    if (threads < 1 || threads > MAX_THREADS) throw new Error(`${threads} is no valid number of threads`);
    this.channel.send({ kind: "welcome", heartbeatTimeout });
    this.peer = { name: worker, threads, send: (order) => this.channel.send(order) };
    this.dispatcher.join(this.peer);
    if (rank) this.options.onRank?.(rank);
  }
}

/** One IPv6 socket takes both versions of IP, but a kernel may have been started without IPv6. */
function everyInterface(): Promise<string> {
  return new Promise((resolve) => {
    const trial = createServer().on("error", () => resolve("0.0.0.0"));
    trial.listen({ host: "::", port: 0 }, () => trial.close(() => resolve("[::]")));
  });
}

export interface RunningServer {
  readonly port: number;
  /** Tells every worker how the run has ended, and closes. */
  close(finish: Finish): Promise<void>;
}

export async function serve(dispatcher: Dispatcher, options: ServerOptions): Promise<RunningServer> {
  const { listen, tls, token, log } = options;
  const server = new Server(SERVER_OPTIONS);
  const sessions = new Set<Session>();
  const work = (call: Call): void => {
    if (!hasToken(call, token)) {
      log.warn({ from: call.getPeer(), reason: "wrong or missing token" }, "worker refused");
      refuse(call, status.UNAUTHENTICATED, "The coordinator does not accept this token. Check DIABAT_TOKEN.");
      return;
    }
    const session = new Session(call, dispatcher, options);
    sessions.add(session);
    call.on("close", () => sessions.delete(session));
  };
  server.addService({ work: WORK }, { work });
  new HealthImplementation({ "": "SERVING", [SERVICE_NAME]: "SERVING" }).addToServer(server);

  const bind = (host: string): Promise<number> =>
    new Promise((resolve, reject) => {
      const identity = tls.cert && tls.key ? [{ cert_chain: tls.cert, private_key: tls.key }] : undefined;
      const credentials = identity
        ? ServerCredentials.createSsl(tls.clientCa ?? null, identity, Boolean(tls.clientCa))
        : ServerCredentials.createInsecure();
      server.bindAsync(`${host}:${listen.port}`, credentials, (error, bound) =>
        error ? reject(error) : resolve(bound),
      );
    });
  const port = await bind(isWildcard(listen) ? await everyInterface() : listen.host).catch((error: unknown) => {
    throw new Halt(
      "refused",
      `Cannot listen on ${listen.host}:${listen.port}: ${messageOf(error)}. Choose another --listen; port 0 picks a free one.`,
    );
  });

  const close = (finish: Finish): Promise<void> =>
    new Promise((resolve) => {
      for (const session of sessions) session.finish(finish);
      const force = (): void => {
        clearTimeout(timer);
        server.forceShutdown();
        resolve();
      };
      const timer = setTimeout(force, SHUTDOWN_MS[finish.ending]);
      server.tryShutdown(force);
    });
  return { port, close };
}
