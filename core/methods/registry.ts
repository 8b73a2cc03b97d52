import { wavepacket } from "./exact/wavepacket.js";
import { afssh } from "./hopping/augmented/afssh.js";
import { eulerianHopping } from "./hopping/eulerian/eulerian-hopping.js";
import { fssh } from "./hopping/fssh.js";
import { fssh2 } from "./hopping/fssh2.js";
import { singleSwitch } from "./hopping/single-switch/single-switch.js";
import { LIOUVILLE_METHODS } from "./liouville/methods.js";
import { MAPPING_METHODS } from "./mapping/methods.js";
import { ehrenfest } from "./mean-field/ehrenfest.js";
import { ehrenfestLiouville } from "./mean-field/phase-space/ehrenfest-liouville.js";
import type { Method } from "./method.js";

/** Every method that a job can name. */
export const METHODS: readonly Method[] = [
  fssh,
  fssh2,
  afssh,
  singleSwitch,
  eulerianHopping,
  ehrenfest,
  ehrenfestLiouville,
  ...MAPPING_METHODS,
  ...LIOUVILLE_METHODS,
  wavepacket,
];
