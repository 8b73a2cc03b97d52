import { wavepacket } from "./exact/wavepacket.js";
import { fssh } from "./hopping/fssh.js";
import { fssh2 } from "./hopping/fssh2.js";
import { LIOUVILLE_METHODS } from "./liouville/methods.js";
import { MAPPING_METHODS } from "./mapping/methods.js";
import { ehrenfest } from "./mean-field/ehrenfest.js";
import type { Method } from "./method.js";

/** Every method that a job can name. */
export const METHODS: readonly Method[] = [
  fssh,
  fssh2,
  ehrenfest,
  ...MAPPING_METHODS,
  ...LIOUVILLE_METHODS,
  wavepacket,
];
