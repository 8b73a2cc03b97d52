/** Atoms from XYZ files, and from the rows that SHARC has in its geom and V0.txt. */
import { plural } from "../../core/job/errors.js";
import { type Atoms, MAX_ATOMS } from "../../core/job/molecules.js";
import { parseQuantity } from "../../core/job/units.js";
import { AMU, elementOf } from "./elements.js";
import { COMMENTS, type DataFile, excerpt, type Line, numberIn } from "./lines.js";

export const ANGSTROM = parseQuantity("1 angstrom");

interface Layout {
  /** The place of x among the words of a row. */
  readonly first: number;
  readonly unit: number;
  /** Whether the mass, in amu, follows z. */
  readonly hasMass?: boolean;
}

export function atomsIn(lines: readonly Line[], { first, unit, hasMass }: Layout): Atoms {
  lines[MAX_ATOMS]?.fail(`This is atom ${MAX_ATOMS + 1}, and the limit is ${MAX_ATOMS}. Use a smaller molecule.`);
  const atoms = lines.map((line) => {
    const words = line.words();
    const { symbol, mass: usual } = elementOf(line, words[0]);
    const position = ["x", "y", "z"].map((axis, k) => line.value(words[first + k], axis) * unit);
    const mass = hasMass ? line.value(words[first + 3], "the mass") * AMU : usual;
    if (!(mass > 0) || ![mass, ...position].every(Number.isFinite))
      line.fail("This atom has no mass, or a number that is too large. Correct it.");
    return { symbol, mass, position };
  });
  const most = first + (hasMass ? 4 : 3);
  lines.find((line) => line.words().length > most)?.note(`The columns after the first ${most} are not used.`);
  return {
    symbols: atoms.map(({ symbol }) => symbol),
    masses: atoms.map(({ mass }) => mass),
    positions: atoms.flatMap(({ position }) => position),
  };
}

/** Symbol, atomic number, x, y and z in bohr, and mass. */
export const SHARC_ROW: Layout = { first: 2, unit: 1, hasMass: true };

const looksLikeAtom = (line: Line): boolean =>
  line.words().length >= 4 &&
  line
    .words()
    .slice(1, 4)
    .every((word) => !Number.isNaN(numberIn(word)));

/** i-PI writes the unit into the comment. */
function unitIn(comment: Line | undefined): number {
  const [, unit] = /(?:positions|x_centroid) ?\{(\w*)\}/i.exec(comment?.text ?? "") ?? [];
  if (comment && unit === undefined && /\bbohrs?\b/i.test(comment.text))
    comment.fail(
      "The comment speaks of bohr, and an XYZ file is in angstrom. Write positions{atomic_unit} or positions{angstrom} in it.",
    );
  if (!comment || unit === undefined || /^angstrom$/i.test(unit)) return ANGSTROM;
  if (/^(atomic_unit|bohr|)$/i.test(unit)) return 1;
  return comment.fail(`The positions are in ${excerpt(unit)}. Give them in angstrom or atomic_unit.`);
}

export function readXyz(file: DataFile): Atoms {
  const [head, ...others] = file.lines();
  const [word, more] = head.words();
  if (more !== undefined && !/^atoms?$/i.test(more))
    head.fail("An XYZ file starts with the number of atoms, and then a line of comment. Add those.");
  const count = head.count(word, "the number of atoms", 1, MAX_ATOMS);
  const whole = file.everyLine();
  // The comment may be empty, and a blank line may have been put before it.
  const next = whole.slice(head.number).find(({ text }) => /[^\s,;"]/.test(text));
  const isAtom =
    next &&
    looksLikeAtom(next) &&
    (next.number > head.number + 1 || others.length === count) &&
    !COMMENTS.test(next.text[0]);
  const comment = isAtom ? undefined : next;
  const rows = others.filter(({ number }) => number > (comment?.number ?? 0));
  if (rows.length < count)
    head.fail(
      `This line says ${plural(count, "atom")}, and ${rows.length} follow. Correct the number, or complete the file.`,
    );
  const atoms = atomsIn(rows.slice(0, count), { first: 1, unit: unitIn(comment) });
  rows[count]?.fail(
    `The ${plural(count, "atom")} of line ${head.number} end before this line. Keep one geometry in the file, or correct that number.`,
  );
  return atoms;
}
