/** Doubles as bytes, for the network and the disk. Only little-endian processors are supported. */
import { createHash } from "node:crypto";

export function bytesOf(numbers: Float64Array): Uint8Array {
  return new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
}

/** Always copies, since received bytes need not be aligned. */
export function numbersOf(parts: readonly Uint8Array[]): Float64Array {
  const length = parts.reduce((total, part) => total + part.length, 0);
  if (length % 8 !== 0) throw new Error(`${length} bytes are not a whole number of doubles.`);
  const numbers = new Float64Array(length / 8);
  let at = 0;
  for (const part of parts) {
    bytesOf(numbers).set(part, at);
    at += part.length;
  }
  return numbers;
}

export function sha256(...parts: (string | Uint8Array)[]): Buffer {
  return parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest();
}
