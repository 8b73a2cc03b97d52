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
  i32Const: 0x41,
  i32Eqz: 0x45,
  i32LtS: 0x48,
  i32GeS: 0x4e,
  i32Add: 0x6a,
  i32Mul: 0x6c,
  f64FromI32: 0xb7,
} as const;

export const Simd = {
  load: 0x00,
  loadSplat: 0x0a,
  store: 0x0b,
  const: 0x0c,
  splat: 0x14,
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

export function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

export function signed(value: number): number[] {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}

export function simd(name: keyof typeof Simd): number[] {
  return [0xfd, ...unsigned(Simd[name])];
}

const sized = (bytes: number[]): number[] => unsigned(bytes.length).concat(bytes);
const list = (items: number[][]): number[] => unsigned(items.length).concat(...items);
const text = (name: string): number[] => sized([...name].map((letter) => letter.charCodeAt(0)));
const section = (id: number, items: number[][]): number[] => [id].concat(sized(list(items)));

export interface WasmFunction {
  /** The type of each local after the two parameters. */
  readonly locals: readonly number[];
  readonly code: number[];
}

/** A module that imports `host.memory` and exports functions of two integers, named by their position. */
export function assemble(functions: readonly WasmFunction[]): Uint8Array<ArrayBuffer> {
  const types = section(1, [[0x60, ...list([[I32], [I32]]), ...list([])]]);
  const imports = section(2, [[...text("host"), ...text("memory"), 0x02, 0x00, 0x00]]);
  const signatures = functions.map(() => [0]);
  const exported = functions.map((_, k) => [...text(`${k}`), 0x00, ...unsigned(k)]);
  const bodies = functions.map(({ locals, code }) => {
    const declarations = [unsigned(locals.length), locals.flatMap((type) => [1, type])].flat();
    return sized(declarations.concat(code, [Opcode.end]));
  });
  const header = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  return Uint8Array.from(
    header.concat(types, imports, section(3, signatures), section(7, exported), section(10, bodies)),
  );
}
