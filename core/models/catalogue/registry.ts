import { CROSSINGS } from "./crossings.js";
import type { BuiltInModel } from "./define.js";
import { ELECTRON_IN_WATER } from "./electron-in-water.js";
import { EXPLICIT_ELECTRON_MODELS } from "./explicit-electron.js";
import { LIOUVILLE_MODELS } from "./liouville.js";
import { MAPPING_MODELS } from "./mapping.js";
import { PATH_INTEGRAL_MODELS } from "./path-integral.js";
import { PYRAZINE } from "./pyrazine.js";
import { RATE_MODELS } from "./rates.js";
import { SPIN_BOSON } from "./spin-boson.js";
import { TRANSFER_MODELS } from "./transfer.js";

/** Every model that a job can name. */
export const MODELS: readonly BuiltInModel[] = [
  ...CROSSINGS,
  SPIN_BOSON,
  PYRAZINE,
  ...TRANSFER_MODELS,
  ...EXPLICIT_ELECTRON_MODELS,
  ELECTRON_IN_WATER,
  ...RATE_MODELS,
  ...MAPPING_MODELS,
  ...PATH_INTEGRAL_MODELS,
  ...LIOUVILLE_MODELS,
];
