import { expectNear } from "./assertions.js";

/** Lists of numbers agree within a share of each expected one. */
export const expectNearInShare = (found, wanted, share) =>
  expectNear(
    found.map((value, k) => value / wanted[k]),
    wanted.map(() => 1),
    share,
  );
