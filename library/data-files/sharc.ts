/** SHARC's linear vibronic coupling model: LVC.template, and the V0.txt that it names. */
import { brief, plural, suggest } from "../../core/job/errors.js";
import { MAX_STATES } from "../../core/models/model.js";
import { EVERY_STATE, type Vibronic } from "../../core/models/vibronic.js";
import { total } from "../../core/numerics/arrays.js";
import { looksNumeric } from "./columns.js";
import type { Reading } from "./formats.js";
import { type DataFile, excerpt, type Line } from "./lines.js";
import { readV0, withModes } from "./vibrations.js";

/** How many states of one multiplicity, and how many modes, a row of each block names. */
const LAYOUTS = new Map([
  ["epsilon", { states: 1, modes: 0 }],
  ["eta", { states: 2, modes: 0 }],
  ["kappa", { states: 1, modes: 1 }],
  ["lambda", { states: 2, modes: 1 }],
  ["gamma", { states: 2, modes: 2 }],
]);
const MATRICES = ["soc", "dmx", "dmy", "dmz"];
const FIT = "multipolar density fit";
const KEYWORDS = [
  ...LAYOUTS.keys(),
  "lambda_soc",
  ...MATRICES.flatMap((name) => [`${name} r`, `${name} i`]),
  FIT,
  "charge",
];
/** The two triangles of a matrix may differ by rounding, as a share of its largest element. */
const ASYMMETRY = 1e-3;

interface Block {
  readonly name: string;
  readonly head: Line;
  readonly rows: Line[];
}

function blocksIn(lines: readonly Line[]): Block[] {
  const blocks: Block[] = [];
  for (const line of lines) {
    const words = line.words();
    if (looksNumeric(words[0])) {
      (
        blocks.at(-1) ?? line.fail("These numbers belong to no block. Put a keyword such as epsilon before them.")
      ).rows.push(line);
      continue;
    }
    const written = words.join(" ").toLowerCase();
    const name = MATRICES.includes(written)
      ? `${written} r`
      : (/^(?:charge|multipolar density fit)\b/.exec(written)?.[0] ?? written);
    if (!KEYWORDS.includes(name))
      line.fail(`${excerpt(line.text)} is no block of an LVC template. ${suggest(name, KEYWORDS)}`);
    if (blocks.some((block) => block.name === name))
      line.fail(`This is a second block ${excerpt(line.text)}. Join the two.`);
    blocks.push({ name, head: line, rows: [] });
  }
  return blocks;
}

/** The rows below the line that counts them, each with `width` words. */
function countedRows({ head, rows: [counter, ...rows] }: Block, width: number): Line[] {
  if (counter?.words().length !== 1)
    (counter ?? head).fail(
      `The number of rows of ${head.text} is missing. Give it on a line of its own, below the keyword.`,
    );
  const [count] = counter.numbers();
  if (count !== rows.length)
    counter.fail(
      `This line says ${plural(count, "row")}, and ${rows.length} follow. Correct the number, or complete the block.`,
    );
  rows
    .find((line) => line.words().length !== width)
    ?.fail(`A row of ${head.text} has ${width} columns. Correct this one.`);
  return rows;
}

class Template {
  readonly states: number;
  /** For each mode of V0.txt, its place among those that are kept. */
  private readonly places: (number | undefined)[];

  constructor(
    readonly multiplets: readonly number[],
    frequencies: readonly number[],
  ) {
    this.states = total(multiplets.map((count, k) => count * (k + 1)));
    let kept = 0;
    this.places = frequencies.map((frequency) => (frequency > 0 ? kept++ : undefined));
  }

  /** Undefined for a mode of zero frequency, whose dimensionless coordinate is always 0. */
  private modesIn(line: Line, words: readonly string[], value: number): number[] | undefined {
    const modes = words.map((word) => this.places[line.count(word, "the number of a mode", 1, this.places.length) - 1]);
    if (modes.every((mode) => mode !== undefined)) return value === 0 ? undefined : modes;
    if (value !== 0) line.note("This row has no effect, since V0.txt gives its mode the frequency 0.");
    return undefined;
  }

  /** Every term is repeated for each Ms. A row and its mirror image are one term. */
  spinFree(block: Block, layout: { states: number; modes: number }): number[][] {
    const seen = new Map<string, { line: Line; value: number; first: number }>();
    return countedRows(block, 2 + layout.states + layout.modes).flatMap((line) => {
      const [spin, ...words] = line.words();
      const multiplicity = line.count(spin, "the multiplicity", 1, this.multiplets.length);
      const count = this.multiplets[multiplicity - 1];
      if (count === 0)
        line.fail(`The template has no states of multiplicity ${multiplicity}. Correct this row, or line 2.`);
      const [first, second = first] = words
        .slice(0, layout.states)
        .map((word) => line.count(word, "the number of a state", 1, count) - 1);
      const [row, column, value] = [Math.min(first, second), Math.max(first, second), line.value(words.at(-1))];
      const numbers = words.slice(layout.states, -1);
      const key = [multiplicity, row, column, ...numbers.map(Number)].join();
      const twin = seen.get(key);
      if (twin && (twin.value !== value || twin.first === first))
        line.fail(`This row gives the same element as line ${twin.line.number}. Keep one.`);
      seen.set(key, { line, value, first });
      const modes = this.modesIn(line, numbers, value);
      const start = total(this.multiplets.slice(0, multiplicity - 1).map((own, k) => own * (k + 1)));
      if (twin || !modes) return [];
      return Array.from({ length: multiplicity }, (_, ms) => [
        start + ms * count + row,
        start + ms * count + column,
        value,
        0,
        ...modes,
      ]);
    });
  }

  linearSpinOrbit(block: Block): number[][] {
    return countedRows(block, 5).flatMap((line) => {
      const [a, b, mode, part, word] = line.words();
      const [row, column] = [a, b].map((state) => line.count(state, "the number of a state", 1, this.states) - 1);
      if (!/^[ri]$/i.test(part)) line.fail(`${excerpt(part)} stands where R or I should be. Correct it.`);
      const value = line.value(word);
      if (row === column && value !== 0)
        line.fail("Spin-orbit coupling joins two different states. Move this row to kappa, or remove it.");
      const modes = this.modesIn(line, [mode], value);
      const parts = /r/i.test(part) ? [value, 0] : [0, row < column ? value : -value];
      return modes ? [[Math.min(row, column), Math.max(row, column), ...parts, ...modes]] : [];
    });
  }

  /** The Hermitian matrix of the blocks `name` R and `name` I, as constant terms. */
  matrix(blocks: readonly Block[], name: string): number[][] {
    const { states } = this;
    const [re, im] = ["r", "i"].map((part, p) => {
      const block = blocks.find((each) => each.name === `${name} ${part}`);
      if (!block) return () => 0;
      const size = `${states} rows of ${states} numbers, one for each state and Ms`;
      if (block.rows.length !== states)
        block.head.fail(`This block has ${plural(block.rows.length, "row")}. Give ${size}.`);
      const rows = block.rows.map((line) =>
        line.words().length === states ? line.numbers() : line.fail(`This row has the wrong length. Give ${size}.`),
      );
      const largest = Math.max(...rows.map((row) => Math.max(...row.map(Math.abs))));
      return (m: number, n: number): number => {
        const mirror = p === 0 ? rows[n][m] : -rows[n][m];
        // Dipoles from response theory are not quite symmetric.
        if (name === "soc" && Math.abs(rows[m][n] - mirror) > ASYMMETRY * largest + 1e-9)
          block.rows[m].fail(
            `Number ${n + 1} of this row is ${brief(rows[m][n])}, and line ${block.rows[n].number} has ${brief(rows[n][m])} across the diagonal. Make the matrix Hermitian.`,
          );
        return rows[m][n] / 2 + mirror / 2 + 0;
      };
    });
    const upper = Array.from({ length: states }, (_, m) =>
      Array.from({ length: states - m }, (_, k) => [m, m + k, re(m, m + k), im(m, m + k)]),
    );
    return upper.flat().filter(([, , real, imaginary]) => real !== 0 || imaginary !== 0);
  }
}

export function readSharc(file: DataFile): Reading {
  const [source, counts, ...lines] = file.lines(/[#!]|^\s*%/);
  if (!counts || !looksNumeric(counts.words()[0]) || !source.text.match(/[^\d\s]/))
    source.fail(
      "An LVC template starts with the path of V0.txt, and then the numbers of singlets, doublets and so on. Check the file's name.",
    );
  const multiplets = counts.words().map((word) => counts.count(word, "a number of states", 0, MAX_STATES));
  const all = readV0(source.open(source.text.replace(/^"|"?[\s,;]{0,2000}$/g, "")));
  const template = new Template(multiplets, all.frequencies);
  const { states } = template;
  if (states < 1 || states > MAX_STATES)
    counts.fail(`These are ${states} states with all their Ms. Give from 1 to ${MAX_STATES}.`);
  const blocks = blocksIn(lines);
  const named = (name: string): Block[] => blocks.filter((block) => block.name === name);
  if (!blocks.some(({ name }) => LAYOUTS.has(name)))
    counts.fail("No block such as epsilon or kappa follows. Complete the template.");
  for (const { head } of named(FIT)) head.note("This block is not used, since it serves only for point charges.");
  for (const { rows } of named("charge"))
    rows[0]?.fail("These numbers belong to no block. Put a keyword such as epsilon before them.");
  const molecule = withModes(all, (frequency) => frequency > 0);
  const modes = all.frequencies.flatMap((frequency, k) =>
    frequency > 0 ? { name: `q${k + 1}`, mass: 1 / frequency } : [],
  );
  const dipoles = ["dmx", "dmy", "dmz"].map((name) => template.matrix(blocks, name));
  const content: Vibronic = {
    states,
    modes,
    terms: [
      ...molecule.frequencies.map((frequency, k) => [EVERY_STATE, EVERY_STATE, frequency / 2, 0, k, k]),
      ...[...LAYOUTS].flatMap(([name, layout]) => named(name).flatMap((block) => template.spinFree(block, layout))),
    ],
    "spin-orbit": [
      ...template.matrix(blocks, "soc"),
      ...named("lambda_soc").flatMap((block) => template.linearSpinOrbit(block)),
    ],
    multiplets,
    ...(dipoles.some(({ length }) => length > 0) && { dipoles: [dipoles[0], dipoles[1], dipoles[2]] }),
    molecule,
  };
  return { content };
}
