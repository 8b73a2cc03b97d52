import type { Method } from "../method.js";
import { mqcIvr } from "../semiclassical/mqc-ivr.js";
import { mmst } from "./mmst.js";
import { spinMapping } from "./spin-mapping.js";
import { spinPathIntegral } from "./spin-path-integral.js";

export const MAPPING_METHODS: readonly Method[] = [mmst, spinMapping, spinPathIntegral, mqcIvr];
