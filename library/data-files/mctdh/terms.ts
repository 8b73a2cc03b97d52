/** The lines of a HAMILTONIAN-SECTION: its columns, and each term as a product of one operator for each. */
import { plural } from "../../../core/job/errors.js";
import { MAX_COORDINATES, MAX_STATES } from "../../../core/models/model.js";
import { excerpt, Line } from "../lines.js";
import { type Complex, type Parameters, times } from "./parameters.js";

const MAX_DEGREE = 24;

export interface Product {
  readonly line: Line;
  readonly coefficient: Complex;
  /** Each |row><column| that it has, counted from 0, and their column of the table. Absent if it acts on every state. */
  readonly electronic?: { readonly column: number; readonly elements: readonly (readonly [number, number])[] };
  /** The columns whose coordinates are multiplied, in rising order. */
  readonly factors: readonly number[];
  /** The column whose second derivative it is. */
  readonly kinetic?: number;
}

export interface Table {
  readonly head: Line;
  readonly columns: readonly string[];
  readonly products: readonly Product[];
}

const cellsOf = ({ text }: Line): string[] => {
  const cells = text.split("|").map((cell) => cell.trim());
  return cells.length > 1 && cells.at(-1) === "" ? cells.slice(0, -1) : cells;
};

/** Operators go by column, as in `| 1 | q`, or by number, as in `|2 q`. */
function placedOperators(line: Line, cells: readonly string[], columns: readonly string[]): [number, string][] {
  const numbered = cells.map((cell) => /^(\d[\d&]*)\s+([^\s*].*)/.exec(cell));
  if (numbered.some(Boolean) && !numbered.every(Boolean))
    line.fail("Only some operators of this term have the number of a column. Give each its number, as in |2 q.");
  if (!numbered[0] && cells.length < columns.length && cells.some((cell) => cell !== "1"))
    line.fail(
      `This term has ${plural(cells.length, "operator")} for ${columns.length} columns. Give one for each, or number them, as in |2 q.`,
    );
  const placed = cells.map((cell, k): [number, string] => {
    const [, number = `${k + 1}`, operator = cell] = numbered[k] ?? [];
    if (number.includes("&"))
      line.fail("This operator acts on several modes at once. Write it as products of powers of q.");
    if (Number(number) >= 1 && Number(number) <= columns.length) return [Number(number) - 1, operator];
    const remedy = columns.some((name) => /^el$/i.test(name))
      ? "Correct the number."
      : 'If the numbers count the electronic states too, add them to that line, as in "modes | el | ...".';
    return line.fail(`This term uses column ${number}, but the modes line has ${columns.length}. ${remedy}`);
  });
  if (new Set(placed.map(([column]) => column)).size < placed.length)
    line.fail("This term names a column twice. Write the product in one place, as in |2 q^2.");
  return placed.toSorted(([a], [b]) => a - b);
}

function productOf(line: Line, columns: readonly string[], parameters: Parameters): Product {
  const [expression, ...cells] = cellsOf(line);
  if (cells.length === 0)
    line.fail(`${excerpt(line.text)} is no term. Write a coefficient and operators, as in "k |1 S1&1 |2 q".`);
  let coefficient = parameters.valueOf(line, expression);
  let electronic: Product["electronic"];
  const [factors, derivatives]: number[][] = [[], []];
  for (const [column, operators] of placedOperators(line, cells, columns)) {
    for (const operator of operators.split("*").map((part) => part.trim())) {
      if (operator === "1") continue;
      if (/^time$/i.test(columns[column]))
        line.fail("This term depends on the time. Remove it, and give the field as formulas under model.potential.");
      const [, kind, ...states] = /^([sz])(\d+)&(\d+)$/i.exec(operator) ?? [];
      const [, name = "", power = "1"] = /^(q|dq|p|ke)(?:\^(\d+)(?:\.0*)?)?$/i.exec(operator) ?? [];
      if (kind) {
        if (electronic) line.fail("This term has two electronic operators. Write the states as one column.");
        const [m, n] = states.map((word) => line.count(word, "the number of a state", 1, MAX_STATES) - 1);
        electronic = {
          column,
          elements:
            /s/i.test(kind) && m !== n
              ? [
                  [m, n],
                  [n, m],
                ]
              : [[m, n]],
        };
        continue;
      }
      if (!name)
        line.fail(
          `${excerpt(operator)} is no operator that is known here. Use 1, q, q^n, KE, dq^2, Si&j or Zi&j, and type other functions under model.potential.`,
        );
      for (let k = line.count(power, "a power", 0, MAX_DEGREE); k > 0; k--) {
        if (/^q$/i.test(name)) factors.push(column);
        else derivatives.push(...(/ke/i.test(name) ? [column, column] : [column]));
        if (/ke/i.test(name)) coefficient = times(coefficient, [-0.5 / parameters.massOf(columns[column]), 0]);
        if (/^p$/i.test(name)) coefficient = times(coefficient, [0, -1]);
      }
      if (factors.length + derivatives.length > MAX_DEGREE)
        line.fail(`This term is of a degree over ${MAX_DEGREE}. Remove it.`);
    }
  }
  if (derivatives.length === 0) return { line, coefficient, electronic, factors };
  const isDiagonal = !electronic || electronic.elements.every(([m, n]) => m === n);
  if (
    derivatives.length !== 2 ||
    derivatives[0] !== derivatives[1] ||
    factors.length > 0 ||
    !isDiagonal ||
    coefficient[1] !== 0
  )
    line.fail(
      "This term has momenta, and is not the kinetic energy of one mode. Only a constant mass for each mode can be treated: use normal modes.",
    );
  return { line, coefficient, electronic, factors, kinetic: derivatives[0] };
}

export function tableOf(head: Line, rows: readonly Line[], parameters: Parameters): Table {
  const lines: Line[] = [];
  for (const line of rows.filter(({ text }) => !/^(nodiag|usediag)$/i.test(text))) {
    const begun = line.text.startsWith("&&&") ? lines.pop() : undefined;
    if (begun && begun.text.length > 1e5) line.fail("This term is too long. Split it.");
    lines.push(begun ? new Line(line.file, begun.number, `${begun.text} ${line.text.slice(3)}`) : line);
  }
  const isHeading = (line: Line): boolean => /^modes$/i.test(cellsOf(line)[0]);
  const first = lines.findIndex((line) => !isHeading(line));
  if (first === 0)
    lines[0].fail('The columns have no names yet. Put a line such as "modes | el | v1 | v2" before this one.');
  if (first < 0) head.fail("This section has no terms. Complete it.");
  const columns = lines.slice(0, first).flatMap((line) => cellsOf(line).slice(1));
  if (columns.length > MAX_COORDINATES + 1)
    lines[0].fail(`These are over ${MAX_COORDINATES} modes. Make some of them a bath.`);
  if (columns.includes("") || new Set(columns).size < columns.length)
    lines[0].fail("Two columns have one name, or one has none. Give each its own.");
  const terms = lines.slice(first);
  terms.find(isHeading)?.fail("This modes line comes after terms. Move it up to the others.");
  const products = terms.map((line) => productOf(line, columns, parameters));
  return { head: lines[0], columns, products };
}
