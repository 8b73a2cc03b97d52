/** The real gRPC server on loopback, with clients that behave well and badly. */
import { Client, credentials, Metadata, status } from "@grpc/grpc-js";
import { service as healthService } from "grpc-health-check";
import { pino } from "pino";
import { afterEach, expect, test } from "vitest";
import { serve } from "../../coordinator/server.js";
import { bytesOf, sha256 } from "../../proto/bytes.js";
import { CLIENT_OPTIONS, WORK } from "../../proto/service.js";
import { connect } from "../../worker/connection.js";
import { until } from "../support/processes.js";
import { Simulation, toyStage } from "./simulation.js";

const build = { version: "1.2.3", core: "c", selfTest: "s" };
const log = pino({ enabled: false });
const cleanUps = [];
afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

async function coordinator(heartbeatTimeout = 20) {
  const run = new Simulation([toyStage(3)]);
  const { scheduler } = run;
  const server = await serve(scheduler, {
    listen: { host: "127.0.0.1", port: 0 },
    token: "secret",
    tls: {},
    build,
    heartbeatTimeout,
    log,
  });
  cleanUps.push(() => server.close({ kind: "finish", ending: "stopped", reason: "" }));
  const address = `127.0.0.1:${server.port}`;
  const client = new Client(address, credentials.createInsecure(), CLIENT_OPTIONS);
  cleanUps.push(() => client.close());
  return { run, address, client };
}

/** Writes frames as they are, and collects what comes back until the call fails. */
function rawCall(client, token, ...frames) {
  const metadata = new Metadata();
  if (token !== undefined) metadata.set("authorization", `Bearer ${token}`);
  const call = client.makeBidiStreamRequest(WORK.path, WORK.requestSerialize, WORK.responseDeserialize, metadata);
  const received = [];
  call.on("data", (frame) => frame.message && received.push(frame.message));
  for (const frame of frames) call.write(frame);
  return new Promise((resolve) => call.on("error", ({ code, details }) => resolve({ code, details, received })));
}

const hello = { hello: { name: "test", threads: 1, build } };
const tally = (numbers) => ({
  report: { lease: 1, outcome: "tally", seconds: 1 },
  chunk: bytesOf(numbers),
  sha256: sha256(bytesOf(numbers)),
});

test.each([undefined, "", "secre", "secret2"])(
  "with the token %j no work is given and no result is taken",
  async (token) => {
    const { run, client } = await coordinator();
    expect(await rawCall(client, token, hello, tally(Float64Array.of(1, 3)))).toMatchObject({
      code: status.UNAUTHENTICATED,
      received: [],
    });
    expect(run.works[0].unitsDone).toBe(0);
  },
);

test.each([{ version: "9.9.9" }, { core: "other" }, { selfTest: "other" }])(
  "a worker that differs in %j is refused, with both builds named",
  async (change) => {
    const { client } = await coordinator();
    const other = { ...build, ...change };
    const { code, details, received } = await rawCall(client, "secret", { hello: { ...hello.hello, build: other } });
    expect({ code, received }).toEqual({ code: status.FAILED_PRECONDITION, received: [] });
    expect(details).toContain(
      `worker runs diabat ${other.version} (numerics ${other.core}/${other.selfTest}) and the coordinator runs diabat 1.2.3 (numerics c/s)`,
    );
  },
);

test.each([
  ["a tally of the wrong shape", [hello, tally(new Float64Array(7))], /7 numbers in place of 2/],
  ["a wrong checksum", [hello, { ...tally(Float64Array.of(1, 3)), sha256: sha256("x") }], /checksum/],
  ["an oversized message", [hello, { chunk: new Uint8Array(3 << 20) }], /larger than max/],
  ["a report before hello", [tally(Float64Array.of(1, 3))], /out of turn/],
  ["a million threads", [{ hello: { ...hello.hello, threads: 1e6 } }], /no valid number of threads/],
  ["silence", [hello], /nothing was heard for 1 s/],
])("%s ends the connection and counts for nothing", async (_, frames, reason) => {
  const { run, client } = await coordinator(1);
  expect((await rawCall(client, "secret", ...frames)).details).toMatch(reason);
  await until(() => run.scheduler.threadCount === 0, "the worker to be dropped");
  expect(run.works[0].unitsDone).toBe(0);
});

test("the standard health service answers without a token", async () => {
  const { client } = await coordinator();
  const { path, requestSerialize, responseDeserialize } = healthService.Check;
  const answer = await new Promise((resolve) =>
    client.makeUnaryRequest(path, requestSerialize, responseDeserialize, { service: "" }, (error, value) =>
      resolve(error ?? value),
    ),
  );
  expect(answer).toEqual({ status: "SERVING" });
});

test("a segment state of 50 MB moves from one worker to another unchanged", async () => {
  const { address } = await coordinator();
  const state = Float64Array.from({ length: 6_600_000 }, (_, k) => k / 7);
  const join = (name, onLease) => {
    const stop = new AbortController();
    let listener;
    const pool = {
      name,
      threads: 1,
      attach: (given) => (listener = given),
      send: (order) => order.kind === "lease" && onLease(order, listener, stop),
    };
    return connect({ address, token: "secret" }, { pool, build, tls: {}, log, signal: stop.signal });
  };
  await join("first", (lease, listener, stop) => {
    if (lease.numbers) stop.abort();
    else
      listener.report({
        kind: "report",
        lease: lease.id,
        outcome: "segment",
        seconds: 1,
        progress: 0.5,
        numbers: state,
      });
  });
  let received;
  await join("second", (lease, _, stop) => {
    received = lease.numbers;
    stop.abort();
  });
  expect(Buffer.compare(bytesOf(received), bytesOf(state))).toBe(0);
});
