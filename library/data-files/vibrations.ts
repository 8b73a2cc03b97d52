/** Geometries and normal modes from Molden files and from SHARC's V0.txt. */
import { plural } from "../../core/job/errors.js";
import type { Atoms, Vibrations } from "../../core/job/molecules.js";
import { parseQuantity } from "../../core/job/units.js";
import { SLOWEST_VIBRATION } from "../../core/models/starts/normal-modes.js";
import { looksNumeric } from "./columns.js";
import type { Reading } from "./formats.js";
import { ANGSTROM, atomsIn, readXyz, SHARC_ROW } from "./geometry.js";
import type { DataFile, Line } from "./lines.js";

interface Block {
  readonly head: Line;
  readonly rows: Line[];
}

/** Finds blocks by name. `nameOf` gives the name, in lower case, of a line that starts one. */
function blocksOf(file: DataFile, nameOf: (line: Line) => string | undefined): (name: string, shown: string) => Block {
  const blocks: (Block & { name: string })[] = [];
  for (const line of file.lines()) {
    const name = nameOf(line);
    if (name) blocks.push({ name, head: line, rows: [] });
    else blocks.at(-1)?.rows.push(line);
  }
  return (name, shown) => {
    const [block, twin] = blocks.filter((each) => each.name === name);
    twin?.head.fail(`This is a second block ${shown}. Keep one.`);
    if (!block) file.fail(`This file has no block ${shown}. Give the file of a frequency calculation.`);
    return block.rows.length > 0 ? block : block.head.fail("This block is empty. Complete the file.");
  };
}

const plainText = (line: Line): string => line.words().join(" ").toLowerCase();
const moldenName = (line: Line): string | undefined =>
  /^"?\[ *([\w -]*\w) *\]/.exec(line.text.slice(0, 80))?.[1].toLowerCase();
const v0Name = (line: Line): string | undefined =>
  /^(?:geometry|frequencies|mass-weighted normal modes)$/.exec(plainText(line))?.[0];

/** With every mode of the file, those of zero frequency too. */
export function readV0(file: DataFile): Vibrations {
  const block = blocksOf(file, v0Name);
  const atoms = atomsIn(block("geometry", '"Geometry"').rows, SHARC_ROW);
  const listed = block("frequencies", '"Frequencies"');
  const frequencies = listed.rows.flatMap((line) => line.numbers());
  const negative = frequencies.findIndex((frequency) => frequency < 0);
  if (negative >= 0)
    listed.rows[0].fail(
      `Mode ${negative + 1} has an imaginary frequency. Set it to 0 to leave the mode out, or use a minimum.`,
    );
  const { head, rows } = block("mass-weighted normal modes", '"Mass-weighted normal modes"');
  if (rows.length !== atoms.positions.length)
    head.fail(
      `This block has ${plural(rows.length, "row")}, but needs three for each of ${plural(atoms.symbols.length, "atom")}. Complete the file.`,
    );
  const matrix = rows.map((line) => {
    const row = line.numbers();
    return row.length === frequencies.length
      ? row
      : line.fail(
          `This row has ${plural(row.length, "number")} for ${plural(frequencies.length, "frequency", "frequencies")}. Give a column for each mode.`,
        );
  });
  return { ...atoms, frequencies, shapes: frequencies.map((_, k) => matrix.map((row) => row[k])) };
}

export function withModes(all: Vibrations, isKept: (frequency: number) => boolean): Vibrations {
  return {
    ...all,
    frequencies: all.frequencies.filter(isKept),
    shapes: all.shapes.filter((_, k) => isKept(all.frequencies[k])),
  };
}

function moldenAtoms(file: DataFile): Atoms {
  const block = blocksOf(file, moldenName);
  if (file.lines().some((line) => moldenName(line) === "fr-coord"))
    return atomsIn(block("fr-coord", "[FR-COORD]").rows, { first: 1, unit: 1 });
  const { head, rows } = block("atoms", "[Atoms] or [FR-COORD]");
  if (!/\b(au|angs\w*)\b/i.test(head.text)) head.fail("This block has no unit. Write [Atoms] Angs, or [Atoms] AU.");
  return atomsIn(rows, { first: 3, unit: /\bau\b/i.test(head.text) ? 1 : ANGSTROM });
}

function readMolden(file: DataFile): Vibrations {
  const block = blocksOf(file, moldenName);
  const listed = block("freq", "[FREQ]");
  const atoms = atomsIn(block("fr-coord", "[FR-COORD]").rows, { first: 1, unit: 1 });
  const wavenumber = parseQuantity("1 cm^-1");
  const frequencies = listed.rows.map((line) => {
    const [value, more] = line.numbers();
    return more === undefined
      ? value * wavenumber
      : line.fail("This line has more than one frequency. Give each a line of its own.");
  });
  const { head, rows } = block("fr-norm-coord", "[FR-NORM-COORD]");
  const modes: Block[] = [];
  // COLUMBUS signs off with a line of its own.
  for (const line of rows.filter(({ text }) => !/^-* ?> *end of molden/i.test(text))) {
    const [, number] = /^vibration ?(.*)/.exec(plainText(line)) ?? [];
    if (number === undefined)
      (modes.at(-1) ?? line.fail('This line comes before "vibration 1". Add that.')).rows.push(line);
    else if (line.value(number) === modes.length + 1) modes.push({ head: line, rows: [] });
    else line.fail(`This should be vibration ${modes.length + 1}. Give the modes in the order of their frequencies.`);
  }
  if (modes.length !== frequencies.length)
    head.fail(
      `This block has ${plural(modes.length, "vibration")} for ${plural(frequencies.length, "frequency", "frequencies")}. Complete the file.`,
    );
  const shapes = modes.map((mode) => {
    if (mode.rows.length !== atoms.symbols.length)
      mode.head.fail(
        `This vibration has ${plural(mode.rows.length, "row")} for ${plural(atoms.symbols.length, "atom")}. Complete the file.`,
      );
    return mode.rows.flatMap((line) =>
      line.words().length === 3 ? line.numbers() : line.fail("This line needs three numbers. Give x, y and z."),
    );
  });
  const imaginary = listed.rows.filter((_, k) => frequencies[k] <= -parseQuantity(SLOWEST_VIBRATION));
  imaginary[0]?.note(
    `This geometry is no minimum. The start has no spread along its ${plural(imaginary.length, "mode")} of imaginary frequency.`,
  );
  return { ...atoms, frequencies, shapes };
}

function kindOf(file: DataFile): "molden" | "v0" | "geom" | "xyz" {
  const lines = file.lines();
  const words = lines[0].words();
  if (looksNumeric(words[0]) && words.length < 4) return "xyz";
  if (lines.some((line) => ["atoms", "fr-coord", "molden format"].includes(moldenName(line) ?? ""))) return "molden";
  return v0Name(lines[0]) ? "v0" : words.length === 6 ? "geom" : "xyz";
}

export function readAtoms(file: DataFile): Reading {
  const readers = {
    molden: moldenAtoms,
    v0: () => atomsIn(blocksOf(file, v0Name)("geometry", '"Geometry"').rows, SHARC_ROW),
    geom: () => atomsIn(file.lines(), SHARC_ROW),
    xyz: readXyz,
  };
  return { content: readers[kindOf(file)](file) };
}

export function readVibrations(file: DataFile): Reading {
  const all = kindOf(file) === "v0" ? readV0(file) : readMolden(file);
  const slowest = parseQuantity(SLOWEST_VIBRATION);
  const content = withModes(all, (frequency) => frequency >= slowest);
  if (content.frequencies.length === 0)
    file.fail(`This file has no mode above ${SLOWEST_VIBRATION}. Check its frequencies.`);
  const empty = all.shapes.findIndex((shape, k) => all.frequencies[k] >= slowest && !shape.some(Boolean));
  if (empty >= 0) file.fail(`Mode ${empty + 1} of this file moves no atom. Check its displacements.`);
  return { content };
}
