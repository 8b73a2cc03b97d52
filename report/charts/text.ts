/** The size of text. There is no font to measure it with, so these are the widths of Helvetica, which Arial shares. */

/** At the width of a plot this prints as 7.5 points in a column of 85 mm. */
export const FONT_SIZE = 13;
export const LINE_HEIGHT = 17;

/** In thousandths of the font's size. */
const WIDTHS: readonly [string, number][] = [
  ["ijl'|", 240],
  [" !,./:;I[\\]ft", 278],
  ['()-`r{}"', 345],
  ["*^⁻⁰¹²³⁴⁵⁶⁷⁸⁹", 450],
  ["Jcksvxyz", 500],
  ["0123456789#$?L_abdeghnopqu–", 556],
  ["+<=>~−×±FTZ", 600],
  ["&ABEKPSVXYÅ", 667],
  ["CDHNRUw", 722],
  ["GOQ", 778],
  ["Mm%", 860],
];
const KNOWN = new Map(WIDTHS.flatMap(([signs, width]) => [...signs].map((sign) => [sign, width])));
/** For a machine whose font is a little wider. */
const MARGIN = 1.03;

export function widthOf(text: string): number {
  let width = 0;
  for (const sign of text) width += KNOWN.get(sign) ?? (sign.length > 1 || /[\u2600-\u27bf]/.test(sign) ? 1300 : 1020);
  return (MARGIN * FONT_SIZE * width) / 1000;
}

/** How many of its first characters have room. */
function fitting(signs: readonly string[], room: number): number {
  let [count, width] = [0, 0];
  for (; count < signs.length; count++) {
    width += widthOf(signs[count]);
    if (width > room) break;
  }
  return count;
}

/** Text that is too long loses its middle, since names tend to differ at their ends, and units stand there. */
export function fitted(text: string, room: number): string {
  if (widthOf(text) <= room) return text;
  const [signs, half] = [[...text], (room - widthOf("…")) / 2];
  return `${signs.slice(0, fitting(signs, half)).join("")}…${signs.slice(signs.length - fitting(signs.toReversed(), half)).join("")}`;
}

/** Broken between words. */
export function linesOf(text: string, room: number, most: number): string[] {
  if (text === "") return [];
  if (widthOf(text) <= room) return [text];
  const signs = [...text];
  const count = fitting(signs, room);
  if (most === 1) return [fitted(text, room)];
  const space = signs.lastIndexOf(" ", count);
  const end = space > 0 ? space : count;
  return [signs.slice(0, end).join(""), ...linesOf(signs.slice(end).join("").trimStart(), room, most - 1)];
}

const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export const superscript = (power: string): string =>
  power.replace(/\d/g, (digit) => RAISED[Number(digit)]).replace("-", "⁻");

/** Such as 2×10⁻⁵ for 2e-5, with true minus signs. */
export const inScience = (numbers: string): string =>
  numbers
    .replace(/(?<=\d)e\+?([-−]?\d+)/g, (_, power) => `×10${superscript(power.replace("−", "-"))}`)
    .replace(/^([-−]?)1×/, "$1")
    .replaceAll("-", "−");
