/** Messages over one end of a gRPC stream: chunking, checksums, flow control and heartbeats. */
import { bytesOf, numbersOf, sha256 } from "./bytes.js";
import { messageOf } from "./halt.js";
import type { FromWorker, ToWorker } from "./messages.js";
import { CHUNK_BYTES, type Frame, MAX_PAYLOAD_BYTES } from "./service.js";

/** Heartbeats in one timeout. Silence is counted in beats, so a process that was itself stalled does not blame its peer. */
const BEATS = 6;

interface FrameStream {
  readonly writable: boolean;
  write(frame: Frame): unknown;
  on(event: "data", listener: (frame: Frame) => void): unknown;
}

export interface Listener<Incoming> {
  /** An exception counts as a fault of the peer. */
  message(message: Incoming): void;
  /** The peer is silent or has broken the protocol. Nothing more is delivered. */
  fault(reason: string): void;
}

export class Channel<Outgoing extends FromWorker | ToWorker, Incoming extends FromWorker | ToWorker> {
  private chunks: Uint8Array[] = [];
  private chunkBytes = 0;
  private silentBeats = 0;
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly stream: FrameStream,
    private readonly listener: Listener<Incoming>,
    timeoutSeconds: number,
  ) {
    stream.on("data", (frame: Frame) => {
      this.silentBeats = 0;
      try {
        if (!this.closed) this.receive(frame);
      } catch (error) {
        this.fail(messageOf(error));
      }
    });
    this.setTimeout(timeoutSeconds);
  }

  setTimeout(seconds: number): void {
    clearInterval(this.timer);
    const beat = (): void => {
      if (++this.silentBeats > BEATS) this.fail(`nothing was heard for ${seconds} s`);
      else this.write({});
    };
    this.timer = setInterval(beat, (1000 * seconds) / BEATS);
  }

  /** Chunks are views, which the stream encodes one at a time as the peer takes them. `numbers` must stay unchanged. */
  send({ kind, numbers, ...fields }: Outgoing): void {
    if (!numbers) {
      this.write({ [kind]: fields });
      return;
    }
    const bytes = bytesOf(numbers);
    let at = 0;
    for (; bytes.length - at > CHUNK_BYTES; at += CHUNK_BYTES)
      this.write({ chunk: bytes.subarray(at, at + CHUNK_BYTES) });
    this.write({ [kind]: fields, chunk: bytes.subarray(at), sha256: sha256(bytes) });
  }

  /** Stops the heartbeat and all delivery. Ending the stream is left to its owner. */
  close(): void {
    this.closed = true;
    this.chunks = [];
    clearInterval(this.timer);
  }

  private write(frame: Frame): void {
    if (!this.closed && this.stream.writable) this.stream.write(frame);
  }

  private fail(reason: string): void {
    this.close();
    this.listener.fault(reason);
  }

  private receive(frame: Frame): void {
    if (frame.chunk?.length) {
      this.chunks.push(frame.chunk);
      this.chunkBytes += frame.chunk.length;
      if (this.chunkBytes > MAX_PAYLOAD_BYTES) throw new Error(`a message is larger than ${MAX_PAYLOAD_BYTES} bytes`);
    }
    if (!frame.message) return;
    const { chunks } = this;
    [this.chunks, this.chunkBytes] = [[], 0];
    const checksum = frame.sha256?.length ? frame.sha256 : undefined;
    if (checksum ? !sha256(...chunks).equals(checksum) : chunks.length > 0)
      throw new Error("a message failed its checksum");
    const fields = frame[frame.message] as object;
    this.listener.message({ ...fields, kind: frame.message, numbers: checksum && numbersOf(chunks) } as Incoming);
  }
}
