/** Electron transfer between two ions in a periodic box of water (Menzeleev, Ananth and Miller 2011, Sec. III A). */
import { JobError } from "../../job/errors.js";
import { integer, quantity } from "../../job/fields.js";
import { parseQuantity as atomic } from "../../job/units.js";
import { model, positive } from "./define.js";

const ION_CHARGE = 3;
/** Less room for a molecule than this, about half of that in the liquid, blows the start up. */
const LEAST_VOLUME = atomic("15 angstrom^3");

export const ELECTRON_IN_WATER = model(
  "electron-in-water",
  "an electron between two fixed ions in rigid water, for free-energy and rpmd-rate",
  {
    epsilon: quantity("pure number").default(0).describe("The extra charge of the acceptor, as the electron feels it"),
    site: positive("length", atomic("3.25 angstrom")).describe("The donor is at z = site, and the acceptor at -site"),
    core: positive("length", atomic("1.1 angstrom")).describe(
      "Within this distance of an ion its potential is constant",
    ),
    molecules: integer(1, 10_000).default(430),
    box: positive("length", atomic("23.46 angstrom")).describe("The side of the periodic cube"),
  },
  ({ site, molecules, box }) => {
    if (box <= 2 * site || box * box * box < LEAST_VOLUME * molecules) {
      throw new JobError(
        ["model", "parameters", "box"],
        "is too small for the ions and the molecules. Water takes 30 angstrom^3 for each.",
      );
    }
    const attraction = (height: string): string => {
      const distance = `min(max(sqrt(x^2 + y^2 + (${height})^2), core), box / 2)`;
      return `(1 / ${distance} - 4 / box + 4 / box^2 * ${distance})`;
    };
    return {
      coordinates: { x: { mass: 1 }, y: { mass: 1 }, z: { mass: 1 } },
      potential: [
        [`-${ION_CHARGE} * ${attraction("z - site")} - (${ION_CHARGE} + epsilon) * ${attraction("z + site")}`],
      ],
      solvent: { molecules, box, ions: [site, -site].map((z) => ({ position: [0, 0, z], charge: ION_CHARGE })) },
    };
  },
);
