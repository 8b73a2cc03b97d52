/** Columns of numbers as people save them. */
import { expect, test } from "vitest";
import { readColumns } from "../../library/data-files/columns.js";
import { fuzz, read } from "../support/data-files.js";

const ROWS = [
  [0.25, -1500],
  [1.5, 2e-3],
];

test.each([
  ["spaces", "  0.25   -1500\n1.5 2e-3", 0],
  ["tabs, blank lines and comments", "# r V\n\n0.25\t-1500 ! first\n% more\n@ legend\n1.5\t\t.002\n\n", 0],
  ["commas and empty rows", "0.25,-1500,\n,,\n1.5, 2E-3\n", 0],
  ["semicolons and D exponents", "2.5D-1;-1.5d+03\n+1.5 ; 2D-3", 0],
  ["a header and quotes", '"r","V"\n"0.25","-1500"\n"1.5","0.002"', 1],
  ["decimal commas", "0,25;-1500\n1,5;0,002", 1],
  ["decimal commas and tabs", "0,25\t-1500\n1,5\t2,0e-3", 1],
])("%s give the same rows", (_, text, notices) => {
  const notes = [];
  expect(read(readColumns, text, notes)).toEqual(ROWS);
  expect(notes).toHaveLength(notices);
});

test.each([
  ["1 2\n3\n", /f.dat:2 .* 1 number, but line 1 has 2/],
  ["1 2\n3 4.O\n", /f.dat:2 {2}"4.O" stands where a number/],
  ["1,,2\n", /f.dat:1 .* empty cell/],
  ["nan 1\n2 3", /f.dat:1 {2}"nan"/],
  ["1 2\nsecond part\n3 4", /f.dat:2 {2}"second"/],
  ["r V\nn/a 2\n3 4", /f.dat:2 {2}"n\/a"/],
  [",2.5\n3,4", /f.dat:1 .* empty cell/],
  ["1 1e999", /too large/],
  ["1,500\t2\n2,500\t3", /decimals or thousands/],
  ["# nothing\n", /is empty/],
  ["some prose", /No row of numbers/],
])("%j is refused with its line", (text, message) => {
  expect(() => read(readColumns, text)).toThrow(message);
});

test("no damage makes the reader crash", () => fuzz(readColumns, "r V\n0.25 -1500\n1.5 2e-3\n2.5 3\n"));
