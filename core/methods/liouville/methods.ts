import type { Method } from "../method.js";
import { decide } from "./decide/decide.js";
import { qcleForceBasis } from "./force-basis/paths.js";
import { qcleThreads } from "./force-basis/threads.js";
import { qcleGrid } from "./grid/grid.js";
import { semiclassicalLiouville } from "./semiclassical/semiclassical.js";
import { qcleSeries } from "./series/series.js";
import { qcleTrotter } from "./trotter/trotter.js";

export const LIOUVILLE_METHODS: readonly Method[] = [
  qcleTrotter,
  qcleSeries,
  qcleForceBasis,
  qcleThreads,
  qcleGrid,
  semiclassicalLiouville,
  decide,
];
