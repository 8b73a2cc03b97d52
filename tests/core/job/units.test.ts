import fc from "fast-check";
import { expect, test } from "vitest";
import { parseQuantity, UnitError } from "../../../core/job/units.js";
import { expectNear } from "../../support/assertions.js";

test.each([
  ["1 fs", "time", 41.341373],
  ["2ps", "time", 82682.747],
  ["219474.63 cm^-1", "energy", 1],
  ["27211.386 meV", "energy", 1],
  ["627.50947 kcal/mol", "energy", 1],
  ["300 K", "energy", 9.5004347e-4],
  ["1 angstrom", "length", 1.8897261],
  ["12 amu", "mass", 21874.662],
  ["51.422067 eV/angstrom", "force", 1],
  ["1 cm^-1/angstrom^2", undefined, 1 / 219474.63 / 1.8897261 ** 2],
  ["1 amu*angstrom/fs", "momentum", (1822.8885 * 1.8897261) / 41.341373],
  ["-3.5e2 au", "length", -350],
])("%s is a %s of %d atomic units", (text, dimension, value) => {
  expectNear(parseQuantity(text, dimension) / value, 1, 1e-7);
});

test.each([
  ["5 eV", "time", /needs a unit of time, and "eV" is not one/],
  ["5 cm^-1", "length", /needs a unit of length/],
  ["5 fss", "time", /unknown unit "fss"\. Did you mean "fs"\?/],
  ["0,5 fs", "time", /comma/],
  ["1 eV", "pure number", /Remove the unit/],
  ["fast", "time", /not a number/],
  ["1e999", "time", /too large/],
])("%s is refused as a %s", (text, dimension, message) => {
  expect(() => parseQuantity(text, dimension)).toThrow(message);
});

test("any text gives a finite number or a UnitError", () => {
  const piece = fc.oneof(
    fc.constantFrom(..."0123456789.-e^*/ ", "fs", "eV", "cm^-1", "kJ/mol", ..."−Å⁻¹×d,_({", "10", "constructor"),
    fc.string({ maxLength: 2 }),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 8 }), (pieces) => {
      try {
        return Number.isFinite(parseQuantity(pieces.join("")));
      } catch (error) {
        return error instanceof UnitError;
      }
    }),
    { numRuns: 5000 },
  );
});

test.each([
  ...["cm-1", "cm⁻¹", "cm−1", "CM^-1", "cm**-1", "cm^(-1)", "cm^{-1}", "1/cm", "/cm", "wavenumbers"].map((unit) => [
    unit,
    "cm^-1",
  ]),
  ...["kcal mol-1", "Kcal/Mol", "kcal·mol⁻¹", "kcal / mol"].map((unit) => [unit, "kcal/mol"]),
  ...["eV/Å²", "EV Å^-2", "ev*ang-2"].map((unit) => [unit, "eV/angstrom^2"]),
  ["mev", "meV"],
  ["a.u.", "au"],
  ["Eh", "hartree"],
  ["ps-1", "ps^-1"],
])("%s is %s", (typed, own) => {
  expect(parseQuantity(`3 ${typed}`)).toBe(parseQuantity(`3 ${own}`));
});

test("a number means the same however its sign and exponent are written", () => {
  const raised = (power) => [...String(power)].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign] ?? "⁻").join("");
  const exponents = [(n) => `e${n}`, (n) => `D${n}`, (n) => `×10${raised(n)}`, (n) => ` x 10^${n}`];
  const number = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(number, fc.constantFrom(...exponents), fc.constantFrom("-", "−", "–"), (value, exponent, minus) => {
      const [mantissa, power] = value.toExponential().split("e");
      return parseQuantity(`${mantissa}${exponent(Number(power))}`.replaceAll("-", minus)) === value;
    }),
    { numRuns: 2000 },
  );
});

test("a product of units is the product of their sizes, in any letter case", () => {
  const factor = fc.tuple(
    fc.constantFrom("eV", "fs", "angstrom", "amu", "K", "nm", "hartree"),
    fc.integer({ min: -3, max: 3 }),
    fc.boolean(),
  );
  fc.assert(
    fc.property(fc.array(factor, { minLength: 1, maxLength: 4 }), fc.constantFrom("*", " ", "·"), (factors, times) => {
      const text = factors.map(([unit, power, upper]) => `${upper ? unit.toUpperCase() : unit}^${power}`).join(times);
      const size = factors.reduce((product, [unit, power]) => product * parseQuantity(`1 ${unit}`) ** power, 1);
      expectNear(parseQuantity(`1 ${text}`) / size, 1, 1e-13);
    }),
    { numRuns: 1000 },
  );
});
