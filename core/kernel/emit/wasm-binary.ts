/** The part of the WebAssembly binary format that kernels need. */

export const I32 = 0x7f;
export const V128 = 0x7b;
export const NO_RESULT = 0x40;

export const Opcode = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  end: 0x0b,
  brIf: 0x0d,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  i32Load: 0x28,
  f64Load: 0x2b,
  i32Const: 0x41,
  i32Eqz: 0x45,
  i32LtS: 0x48,
  i32GeS: 0x4e,
  i32Add: 0x6a,
  i32Mul: 0x6c,
  i32FromF64: 0xaa,
  f64FromI32: 0xb7,
} as const;

export const Simd = {
  load: 0x00,
  loadSplat: 0x0a,
  store: 0x0b,
  const: 0x0c,
  splat: 0x14,
  extractLane: 0x21,
  replaceLane: 0x22,
  equal: 0x47,
  less: 0x49,
  atMost: 0x4b,
  not: 0x4d,
  and: 0x4e,
  andNot: 0x4f,
  or: 0x50,
  xor: 0x51,
  bitSelect: 0x52,
  anyTrue: 0x53,
  shiftLeft: 0xcb,
  shiftRight: 0xcd,
  wordAdd: 0xce,
  wordSub: 0xd1,
  wordMul: 0xd5,
  abs: 0xec,
  neg: 0xed,
  sqrt: 0xef,
  add: 0xf0,
  sub: 0xf1,
  mul: 0xf2,
  div: 0xf3,
  min: 0xf6,
  max: 0xf7,
} as const;

/** Bytes in nested lists, which are cheap to join and are flattened once. */
export type Code = number | Uint8Array | readonly Code[];

export function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

export function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

export function simd(name: keyof typeof Simd): Code {
  return [0xfd, unsigned(Simd[name])];
}

function flatten(code: Code): Uint8Array<ArrayBuffer> {
  let [bytes, length] = [new Uint8Array(1024), 0];
  const makeRoom = (more: number): void => {
    const larger = new Uint8Array(2 * (length + more));
    larger.set(bytes);
    bytes = larger;
  };
  const visit = (parts: readonly Code[]): void => {
    for (let k = 0; k < parts.length; k++) {
      const part = parts[k];
      if (typeof part === "number") {
        if (length === bytes.length) makeRoom(1);
        bytes[length++] = part;
      } else if (part instanceof Uint8Array) {
        if (length + part.length > bytes.length) makeRoom(part.length);
        bytes.set(part, length);
        length += part.length;
      } else visit(part);
    }
  };
  visit([code]);
  return bytes.slice(0, length);
}

const list = (items: readonly Code[] | Uint8Array): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => list(flatten(code));
const text = (name: string): Code => list(new TextEncoder().encode(name));
const section = (id: number, items: readonly Code[]): Code => [id, sized(list(items))];

export interface WasmFunction {
  /** The type of each local after the two parameters. */
  readonly locals: readonly number[];
  readonly code: Code;
}

/** A module that imports `host.memory` and exports functions of two integers, named by their position. */
export function assemble(functions: readonly WasmFunction[]): Uint8Array<ArrayBuffer> {
  const header = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  const types = [[0x60, list([I32, I32]), list([])]];
  const imports = [[text("host"), text("memory"), 0x02, 0x00, 0x00]];
  const signatures = functions.map(() => 0);
  const exported = functions.map((_, k) => [text(`${k}`), 0x00, unsigned(k)]);
  const bodies = functions.map(({ locals, code }) => sized([list(locals.map((type) => [1, type])), code, Opcode.end]));
  return flatten([
    header,
    section(1, types),
    section(2, imports),
    section(3, signatures),
    section(7, exported),
    section(10, bodies),
  ]);
}
