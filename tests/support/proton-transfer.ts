import { real } from "../../core/kernel/values.js";
import { resolveModel } from "../../core/models/declaration.js";
import { SmallSurfaces } from "../../core/models/electronic/surfaces.js";
import { compiled } from "./kernels.js";

export const WAVENUMBER = 1 / 219474.6313632;
const ANGSTROM = 1 / 0.529177210903;

/** In cm^-1: the splitting at the origin, the floor of the left well, and the lowest point of the ridge x1 = 0. */
export function protonLandmarks() {
  const { model } = resolveModel({ name: "proton-transfer" });
  const at = compiled(2, (position) => {
    const surfaces = new SmallSurfaces(model, position);
    return [surfaces.energy(real(0)), surfaces.energy(real(1)), ...surfaces.force(real(0))];
  });
  let points = [
    [-0.2 * ANGSTROM, 0.12 * ANGSTROM],
    [0, 0.13 * ANGSTROM],
  ];
  for (let k = 0; k < 60; k++) {
    points = at(...points).map(([, , f1, f2], n) => [n === 0 ? points[0][0] + 12 * f1 : 0, points[n][1] + 12 * f2]);
  }
  const [[lower, upper], [well], [ridge]] = at([0, 0], ...points);
  return { splitting: (upper - lower) / WAVENUMBER, well: well / WAVENUMBER, ridge: ridge / WAVENUMBER };
}
