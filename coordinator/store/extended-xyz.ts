/** Single trajectories of atoms as extended XYZ, in the units that its readers assume: angstrom, eV and amu. */
import { parseQuantity } from "../../core/job/units.js";
import { placeIn, unitOf } from "../../core/study/shown-units.js";
import { columnsOf, type TrajectoryFormat, timesOf } from "./trajectory-tables.js";

const [ANGSTROM, EV, AMU] = ["1 angstrom", "1 eV", "1 amu"].map((unit) => parseQuantity(unit));
const MOMENTUM = Math.sqrt(AMU * EV);
const FEMTOSECOND = unitOf({ time: 1 }, { time: "fs" });
const PROPERTIES = 'Properties=species:S:1:pos:R:3:masses:R:1:momenta:R:3 pbc="F F F"';

const fixed = (value: number): string => value.toFixed(10).padStart(16);

/** A trajectory that fails ends with its last finite frame. */
export const extendedXyz = (isScan: boolean): TrajectoryFormat => ({
  header: "",
  linesAt(point) {
    const { atoms, coordinates } = point.job.model;
    if (!atoms) return () => [];
    const [columns, times] = [columnsOf(point), timesOf(point)];
    const [position, momentum] = ["position", "momentum"].map((name) =>
      columns.findIndex(({ quantity }) => quantity === name),
    );
    const [energy, active] = ["potential-energy", "active"].map((own) => columns.findIndex(({ name }) => name === own));
    return function* ({ number, rows }) {
      for (const [k, row] of rows.entries()) {
        if (!row.every(Number.isFinite)) return;
        const three = (from: number, unit: number): string[] => [0, 1, 2].map((axis) => fixed(row[from + axis] / unit));
        const facts = [
          ...(isScan ? [`point=${point.place}`] : []),
          `trajectory=${number}`,
          `time=${placeIn(FEMTOSECOND, times[k])}`,
          `energy=${row[energy] / EV}`,
          ...(active < 0 ? [] : [`active=${row[active]}`]),
        ];
        const lines = atoms.symbols.map((symbol, n) =>
          [
            symbol.padEnd(2),
            ...three(position + 3 * n, ANGSTROM),
            fixed(coordinates[3 * n].mass / AMU),
            ...three(momentum + 3 * n, MOMENTUM),
          ].join(" "),
        );
        yield `${[lines.length, [PROPERTIES, ...facts].join(" "), ...lines].join("\n")}\n`;
      }
    };
  },
});
