/** The gRPC service, loaded from diabat.proto. */
import path from "node:path";
import type { ChannelOptions, MethodDefinition } from "@grpc/grpc-js";
import protobuf from "protobufjs";
import { PACKAGE_ROOT } from "./package.js";

export const SERVICE_NAME = "diabat.v1.Coordinator";

/** A decoded FromWorker or ToWorker. `message` names the field that holds the message, if there is one. */
export interface Frame {
  readonly chunk?: Uint8Array;
  readonly sha256?: Uint8Array;
  readonly message?: string;
  readonly [field: string]: unknown;
}

const root = protobuf.loadSync(path.join(PACKAGE_ROOT, "proto", "diabat.proto"));

function codec(name: string): { encode: (frame: Frame) => Buffer; decode: (bytes: Buffer) => Frame } {
  const type = root.lookupType(`diabat.v1.${name}`);
  return {
    encode(frame) {
      const bytes = type.encode(type.fromObject(frame)).finish();
      return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    },
    decode: (bytes) => type.toObject(type.decode(bytes), { defaults: true, oneofs: true, enums: String }),
  };
}

const [fromWorker, toWorker] = [codec("FromWorker"), codec("ToWorker")];

export const WORK: MethodDefinition<Frame, Frame> = {
  path: `/${SERVICE_NAME}/Work`,
  requestStream: true,
  responseStream: true,
  requestSerialize: fromWorker.encode,
  requestDeserialize: fromWorker.decode,
  responseSerialize: toWorker.encode,
  responseDeserialize: toWorker.decode,
};

export const CHUNK_BYTES = 1 << 20;
/** The most that the numbers of one message may take. */
export const MAX_PAYLOAD_BYTES = 2000 * CHUNK_BYTES;

/** A coordinator takes little more than a chunk at a time. A worker must also take the job, with all its bath modes. */
export const SERVER_OPTIONS: ChannelOptions = {
  "grpc.max_receive_message_length": 2 * CHUNK_BYTES,
  "grpc.max_concurrent_streams": 16,
  "grpc.max_connection_idle_ms": 60_000,
  "grpc.enable_channelz": 0,
};

export const CLIENT_OPTIONS: ChannelOptions = {
  "grpc.max_receive_message_length": 64 * CHUNK_BYTES,
  // Otherwise http_proxy is obeyed even for loopback, and every connection asks DNS for TXT records.
  "grpc.enable_http_proxy": 0,
  "grpc.service_config_disable_resolution": 1,
  // Each attempt gets a connection of its own, so it inherits neither a dead socket nor a long back-off.
  "grpc.use_local_subchannel_pool": 1,
  "grpc.enable_retries": 0,
  "grpc.enable_channelz": 0,
};
