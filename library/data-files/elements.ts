/** The chemical elements. */
import { parseQuantity } from "../../core/job/units.js";
import { excerpt, type Line } from "./lines.js";

/** By atomic number, each with the mass in amu of its commonest isotope, or else of a long-lived one. */
const ISOTOPES = `
H 1.00782503, He 4.00260325, Li 7.01600344, Be 9.01218307, B 11.00930536, C 12, N 14.003074, O 15.99491462,
F 18.99840316, Ne 19.99244018, Na 22.98976928, Mg 23.9850417, Al 26.98153853, Si 27.97692653, P 30.973762,
S 31.97207117, Cl 34.96885268, Ar 39.96238312, K 38.96370649, Ca 39.96259086, Sc 44.95590828, Ti 47.94794198,
V 50.94395704, Cr 51.94050623, Mn 54.93804391, Fe 55.93493633, Co 58.93319429, Ni 57.93534241, Cu 62.92959772,
Zn 63.92914201, Ga 68.9255735, Ge 73.92117776, As 74.92159457, Se 79.9165218, Br 78.9183376, Kr 83.91149773,
Rb 84.91178974, Sr 87.9056125, Y 88.9058403, Zr 89.9046977, Nb 92.906373, Mo 97.90540482, Tc 97.9072124,
Ru 101.9043441, Rh 102.905498, Pd 105.9034804, Ag 106.9050916, Cd 113.90336509, In 114.90387878, Sn 119.90220163,
Sb 120.903812, Te 129.90622275, I 126.9044719, Xe 131.90415509, Cs 132.90545196, Ba 137.905247, La 138.9063563,
Ce 139.9054431, Pr 140.9076576, Nd 141.907729, Pm 144.9127559, Sm 151.9197397, Eu 152.921238, Gd 157.9241123,
Tb 158.9253547, Dy 163.9291819, Ho 164.9303288, Er 165.9302995, Tm 168.9342179, Yb 173.9388664, Lu 174.9407752,
Hf 179.946557, Ta 180.9479958, W 183.95093092, Re 186.9557501, Os 191.961477, Ir 192.9629216, Pt 194.9647917,
Au 196.96656879, Hg 201.9706434, Tl 204.9744278, Pb 207.9766525, Bi 208.9803991, Po 208.9824308, At 209.9871479,
Rn 222.0175782, Fr 223.019736, Ra 226.0254103, Ac 227.0277523, Th 232.0380558, Pa 231.0358842, U 238.0507884,
Np 237.0481736, Pu 244.0642053, Am 243.0613813, Cm 247.0703541`;

const ELEMENTS = `${ISOTOPES}, D 2.01410178, T 3.01604928`.split(",").map((entry) => entry.trim().split(" "));
const HEAVIEST = ELEMENTS.length - 2;

export const AMU = parseQuantity("1 amu");

/** From a symbol in any letter case, perhaps numbered as in C12, or from an atomic number. The mass is in atomic units. */
export function elementOf(line: Line, word: string): { symbol: string; mass: number } {
  const letters = word.replace(/(?<=\D)\d+$/, "").toLowerCase();
  const [symbol, mass] =
    ELEMENTS.find(([own], k) => own.toLowerCase() === letters || (k < HEAVIEST && k + 1 === Number(word))) ??
    line.fail(`${excerpt(word)} stands where an element should be. Write its symbol, such as C.`);
  return { symbol, mass: Number(mass) * AMU };
}
