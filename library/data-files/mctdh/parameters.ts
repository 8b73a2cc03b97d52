/** The PARAMETER-SECTION of an operator file, and the expressions that use it. */
import { constantValue } from "../../../core/formulas/constant.js";
import { type Formula, FormulaError, namesIn } from "../../../core/formulas/formula.js";
import { parseFormula } from "../../../core/formulas/parser.js";
import { isName, namesInText } from "../../../core/formulas/tokens.js";
import { suggest } from "../../../core/job/errors.js";
import { parseQuantity } from "../../../core/job/units.js";
import { excerpt, type Line } from "../lines.js";

export type Complex = readonly [re: number, im: number];

const UNITS = new Map(
  Object.entries({
    au: "1",
    mh: "1e-3",
    ev: "1 eV",
    mev: "1 meV",
    "cm-1": "1 cm^-1",
    "kcal/mol": "1 kcal/mol",
    "kj/mol": "1 kJ/mol",
    kelvin: "1 K",
    invev: "1 eV^-1",
    amu: "1 amu",
    "h-mass": "1.00782503 amu",
    "d-mass": "2.01410178 amu",
    angst: "1 angstrom",
    "angst-1": "1 angstrom^-1",
    fs: "1 fs",
    ps: "1 ps",
    deg: "1 degree",
    debye: "0.393430269",
  }),
);

export const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];

export class Parameters {
  private readonly values: Record<string, number> = Object.create(null);
  private readonly lines = new Map<string, Line>();

  /** Each line has `name = expression`, and perhaps a comma and a unit. */
  constructor(lines: readonly Line[]) {
    for (const line of lines) {
      for (const statement of line.text.split(";").filter((part) => part.trim() !== "")) this.define(line, statement);
    }
  }

  private define(line: Line, statement: string): void {
    const [name, given, more] = statement.split("=").map((part) => part.trim());
    const [expression, unit, rest] = (given ?? "").split(",").map((part) => part.trim());
    if (!isName(name) || !expression || more !== undefined || rest)
      line.fail('This line defines no parameter. Write it like "w = 0.1, ev".');
    const size = UNITS.get((unit || "au").toLowerCase());
    if (!size)
      line.fail(
        `${excerpt(unit)} is no unit that is known here. ${/^\d/.test(unit) ? "Write decimals with a point." : suggest(unit, [...UNITS.keys()])}`,
      );
    const [re, im] = this.valueOf(line, expression);
    const value = re * parseQuantity(size);
    if (im !== 0 || !Number.isFinite(value))
      line.fail(`${name} is not a finite real number. Put I in the terms of the Hamiltonian.`);
    if ((this.values[name] ?? value) !== value)
      line.fail(`${name} has another value on line ${this.lines.get(name)?.number}. Keep one.`);
    this.values[name] = value;
    this.lines.set(name, line);
  }

  /** The value of mass_<mode>, or else 1. */
  massOf(mode: string): number {
    return this.values[`mass_${mode}`] ?? this.values[`MASS_${mode}`] ?? this.values[`Mass_${mode}`] ?? 1;
  }

  valueOf(line: Line, expression: string): Complex {
    try {
      // Functions take their argument in brackets.
      const text = expression
        .replaceAll("[", "(")
        .replaceAll("]", ")")
        .replace(/(?<![\w.])(\d+\.?\d*|\.\d+)d(?=[+-]?\d)/gi, "$1e");
      const names = namesInText(text).filter((name) => name in this.values || !/^pi$/i.test(name));
      const unknown = names.find((name) => !(name in this.values) && !/^i$/i.test(name));
      if (unknown)
        line.fail(
          `${excerpt(unknown)} is no parameter that has been defined above. ${suggest(unknown, Object.keys(this.values)) || "Define it in the PARAMETER-SECTION."}`,
        );
      const value = this.complexValue(parseFormula(text, names));
      return value.every(Number.isFinite)
        ? value
        : line.fail(`${excerpt(expression)} is not a finite number. Correct it.`);
    } catch (error) {
      if (!(error instanceof FormulaError)) throw error;
      return line.fail(`${excerpt(expression)} ${error.message}`);
    }
  }

  /** The only name without a value is the imaginary unit. */
  private complexValue(formula: Formula): Complex {
    if (namesIn(formula).every((name) => name in this.values)) return [constantValue(formula, this.values), 0];
    if (formula.kind === "name") return [0, 1];
    if (formula.kind === "unary" && formula.op === "-") return times([-1, 0], this.complexValue(formula.operand));
    if (formula.kind !== "binary" || !["+", "-", "*", "/"].includes(formula.op))
      throw new FormulaError("has I inside a function or a power. Make I a factor.");
    const [left, [re, im]] = [formula.left, formula.right].map((part) => this.complexValue(part));
    if (formula.op === "+" || formula.op === "-")
      return formula.op === "+" ? [left[0] + re, left[1] + im] : [left[0] - re, left[1] - im];
    return times(left, formula.op === "*" ? [re, im] : [re / (re * re + im * im), -im / (re * re + im * im)]);
  }
}
