/** The dipole correlation of a wave packet: <psi(t)| mu |phi(t)>, where phi starts as mu psi. */
import { overlapOf } from "../../dynamics/grids/observables.js";
import type { Wavefunction } from "../../dynamics/grids/surfaces.js";
import type { Dipole } from "../../models/dipole.js";
import { total } from "../../numerics/arrays.js";
import { addMultiple, complexField } from "../../numerics/fields.js";

export function excited(dipole: Dipole, psi: Wavefunction): Wavefunction {
  return dipole.map((row) => {
    const field = complexField(psi[0].re.length);
    for (const [b, element] of row.entries())
      for (const part of ["re", "im"] as const) addMultiple(field[part], element, psi[b][part]);
    return field;
  });
}

/** As [re, im]. */
export function dipoleCorrelation(dipole: Dipole, psi: Wavefunction, phi: Wavefunction): number[] {
  const terms = dipole.flatMap((row, a) =>
    row.flatMap((element, b) => (element === 0 ? [] : [overlapOf(psi[a], phi[b]).map((part) => part * element)])),
  );
  return [0, 1].map((part) => total(terms.map((term) => term[part])));
}
