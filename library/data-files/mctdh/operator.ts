/** Operator files of MCTDH and Quantics whose Hamiltonian is a matrix of polynomials. */
import { isName } from "../../../core/formulas/tokens.js";
import { EVERY_STATE, type Vibronic } from "../../../core/models/vibronic.js";
import type { Reading } from "../formats.js";
import { type DataFile, excerpt, type Line } from "../lines.js";
import { type Complex, Parameters } from "./parameters.js";
import { type Product, type Table, tableOf } from "./terms.js";

/** Coefficients that should be equal may differ by this share. */
const ROUNDING = 1e-8;
const LONGEST_LINE = 30_000;

interface Section {
  /** In lower case. */
  readonly name: string;
  readonly head: Line;
  readonly rows: Line[];
}

function sectionsOf(file: DataFile): Section[] {
  const sections: Section[] = [];
  const lines = file.lines(/#/).filter(({ text }) => /[^\s_=|-]/.test(text));
  lines
    .find(({ text }) => text.length > LONGEST_LINE)
    ?.fail(`This line has over ${LONGEST_LINE} characters. Split it.`);
  let open: Section | undefined;
  for (const [k, line] of lines.entries()) {
    const text = line.text.toLowerCase();
    const isHead = /^(?!end-)\w+-section(?:_\S+)?$/.test(text);
    if (open && isHead)
      line.fail(`The section of line ${open.head.number} has not ended. Put its end line before this one.`);
    if (open && text.startsWith(`end-${open.name.replace(/(?<=-section).*/, "")}`)) open = undefined;
    else if (open) open.rows.push(line);
    else if (isHead) {
      open = { name: text, head: line, rows: [] };
      sections.push(open);
    } else if (/^end-(operator|input)$/.test(text)) {
      lines[k + 1]?.note(`What follows ${line.text} is not read.`);
      break;
    } else
      line.fail(
        `${excerpt(line.text)} is in no section of an operator file. Start a comment with #, or check the file's name.`,
      );
  }
  open?.head.fail("This section has no end line, so the file may have been cut short. Complete it.");
  return sections;
}

/** `kinetic` has the terms of one mode. Those for single states must add up to the same for all. */
function massOf(name: string, kinetic: readonly Product[], states: number, head: Line): number {
  if (kinetic.length === 0)
    head.fail(
      `The mode ${excerpt(name)} has no kinetic energy. Add a term with KE, or name the column el if it holds the states.`,
    );
  const coefficients = new Array<number>(states + 1).fill(0);
  for (const { electronic, coefficient } of kinetic)
    coefficients[electronic?.elements[0][0] ?? states] += coefficient[0];
  const masses = coefficients.slice(0, states).map((own) => -0.5 / (own + coefficients[states]));
  const other = masses.findIndex((mass) => !(Math.abs(mass - masses[0]) <= ROUNDING * Math.abs(masses[0])));
  if (!(masses[0] > 0 && Number.isFinite(masses[0])))
    kinetic[0].line.fail(
      `The mass of ${excerpt(name)} comes to ${masses[0]}. Correct the sign or the size of its kinetic energy.`,
    );
  if (other >= 0)
    kinetic[0].line.fail(
      `The kinetic energy of ${excerpt(name)} differs between states 1 and ${other + 1}. Give all states the same.`,
    );
  return masses[0];
}

/** Like terms are added up, and then each must be the conjugate of its mirror image. */
function termsOf(products: readonly Product[], places: ReadonlyMap<number, number>): number[][] {
  const sums = new Map<string, { line: Line; row: number; column: number; modes: number[]; value: Complex }>();
  for (const {
    line,
    electronic,
    factors,
    coefficient: [re, im],
  } of products) {
    const modes = factors.map(
      (column) => places.get(column) ?? line.fail("This term has q in the column of the states. Correct its numbers."),
    );
    for (const [row, column] of electronic?.elements ?? [[EVERY_STATE, EVERY_STATE]]) {
      const key = [row, column, ...modes].join();
      const [a, b] = sums.get(key)?.value ?? [0, 0];
      sums.set(key, { line, row, column, modes, value: [a + re, b + im] });
    }
  }
  return [...sums.values()].flatMap(({ line, row, column, modes, value: [re, im] }) => {
    const [a, b] = sums.get([column, row, ...modes].join())?.value ?? [0, 0];
    if (!(Math.abs(re - a) + Math.abs(im + b) <= ROUNDING * (Math.abs(re) + Math.abs(im))))
      line.fail(
        row === column
          ? "This term is not real, so it would absorb. Remove it."
          : `The Hamiltonian is not Hermitian in this term. Give its conjugate with Z${column + 1}&${row + 1}, or use S for both.`,
      );
    return row <= column && (re !== 0 || im !== 0)
      ? [[row, column, re + 0, row === column ? 0 : im + 0, ...modes]]
      : [];
  });
}

function modelOf({ head, columns, products }: Table): Vibronic {
  const electronic = products.flatMap(({ line, electronic: own }) => (own ? { line, ...own } : []));
  const named = columns.findIndex((name) => /^el$/i.test(name));
  const ofStates = named >= 0 ? named : electronic[0]?.column;
  electronic
    .find(({ column }) => column !== ofStates)
    ?.line.fail(`The states are in column ${ofStates + 1}, and this term has them in another. Correct its numbers.`);
  const states = electronic.reduce((most, { elements }) => Math.max(most, 1 + Math.max(...elements[0])), 1);
  const kept = [...columns.keys()].filter((column) => column !== ofStates && !/^time$/i.test(columns[column]));
  const kinetic = new Map(kept.map((column): [number, Product[]] => [column, []]));
  for (const product of products) {
    if (product.kinetic !== undefined)
      (
        kinetic.get(product.kinetic) ??
        product.line.fail("This term has KE in the column of the states. Correct its number.")
      ).push(product);
  }
  const modes = kept.map((column) => {
    const name = columns[column];
    return {
      name: isName(name) && name !== "pi" ? name : `q_${name.replace(/\W/g, "_")}`,
      mass: massOf(name, kinetic.get(column) ?? [], states, head),
    };
  });
  if (new Set(modes.map(({ name }) => name)).size < modes.length)
    head.fail("Two modes have names that differ only in signs. Use letters, digits and _.");
  const potential = products.filter((product) => product.kinetic === undefined);
  return { states, modes, terms: termsOf(potential, new Map(kept.map((column, k) => [column, k]))) };
}

export function readMctdh(file: DataFile): Reading {
  const sections = sectionsOf(file);
  const named = (name: string): Section[] => sections.filter((section) => section.name === name);
  const [hamiltonian, second] = named("hamiltonian-section");
  if (!hamiltonian)
    file.fail(
      "This file has no HAMILTONIAN-SECTION without a name after it. Give the file that has the system's Hamiltonian.",
    );
  second?.head.fail(
    "This is a second Hamiltonian. Join the two, or give this one a name, as in HAMILTONIAN-SECTION_other.",
  );
  for (const { name, head, rows } of sections) {
    if (/^(alter|addition)/.test(name))
      head.fail("This section changes the Hamiltonian. Make its changes in the other sections.");
    if (!/^(hamiltonian|parameter|op_define)-section$/.test(name) && rows.length > 0)
      head.note(`${head.text} is not used.`);
  }
  const parameters = new Parameters(named("parameter-section").flatMap(({ rows }) => rows));
  return { content: modelOf(tableOf(hamiltonian.head, hamiltonian.rows, parameters)) };
}
