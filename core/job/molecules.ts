/** What the files of molecules hold, in atomic units. */
import * as z from "zod";
import { mustBe } from "./fields.js";
import { fileOf, numberRows } from "./files.js";

export const MAX_ATOMS = 1000;

const error = mustBe("the name of a file, or what diabat has made of one");
const numbers = (): z.ZodArray<z.ZodNumber> => z.array(z.number({ error }), { error });
const positives = (): z.ZodArray<z.ZodNumber> => z.array(z.number({ error }).positive({ error }), { error });
const MISMATCH = { error: "has parts that do not fit each other. Give the name of the file again." };

// Lazy, since building declarations shows in the start-up time of jobs that have no use for them.
const atoms = z.lazy(() =>
  z.strictObject(
    {
      symbols: z.array(z.string({ error }), { error }).min(1, { error }).max(MAX_ATOMS, { error }),
      masses: positives(),
      /** x, y and z of each atom in turn. */
      positions: numbers(),
    },
    { error },
  ),
);

export type Atoms = z.output<typeof atoms>;

const areAtoms = ({ symbols, masses, positions }: Atoms): boolean =>
  masses.length === symbols.length && positions.length === 3 * symbols.length;

export const atomsFile = fileOf("atoms", atoms.refine(areAtoms, MISMATCH));

/** A row of `shapes` for each frequency, with a number for each position. They may or may not be mass-weighted. */
export const vibrationsDeclaration = z.lazy(() =>
  atoms
    .unwrap()
    .extend({ frequencies: positives(), shapes: numberRows })
    .refine(
      (all) =>
        areAtoms(all) &&
        all.shapes.length === all.frequencies.length &&
        all.shapes.every(({ length }) => length === all.positions.length),
      MISMATCH,
    ),
);

export type Vibrations = z.output<typeof vibrationsDeclaration>;

export const vibrationsFile = fileOf("vibrations", vibrationsDeclaration);
