/** Numbers and jobs as people read them, in the report and on the terminal. */
import { Document, isScalar, visit } from "yaml";
import { brief } from "../core/job/errors.js";
import { isMap } from "../core/job/fields.js";
import type { Unit } from "../core/study/shown-units.js";
import { inScience, superscript } from "./charts/text.js";
import type { Ranking } from "./ranking.js";

export interface Value {
  readonly mean: number | null;
  readonly stderr: number | null;
}

/** As many digits as the error bar supports. */
export function withError({ mean, stderr }: Value): string {
  if (mean === null) return "undefined";
  if (!stderr) return Number.isSafeInteger(mean) ? String(mean) : brief(mean, 6);
  const leading = (value: number): number => Math.floor(Math.log10(Math.abs(value)));
  const decimals = 1 - leading(stderr);
  if (decimals >= 0 && decimals <= 6) return `${mean.toFixed(decimals)} ± ${stderr.toFixed(decimals)}`;
  return `${brief(mean, Math.max(1, Math.min(9, leading(mean) + decimals + 1)))} ± ${brief(stderr, 2)}`;
}

/** As it is printed in a paper, such as (9.69 ± 0.28)×10⁻⁹. */
export function typeset(value: Value): string {
  const { mean, stderr } = value;
  const text = withError(value);
  if (mean === null || !stderr || !text.includes("e")) return inScience(text);
  const power = Math.floor(Math.log10(Math.max(Math.abs(mean), stderr)));
  const scaled = withError({ mean: mean / 10 ** power, stderr: stderr / 10 ** power });
  return inScience(scaled.includes("e") || power === 0 ? text : `(${scaled})×10${superscript(String(power))}`);
}

export function shortened(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

function shown(value: unknown): string {
  if (typeof value === "number") return brief(value, 6);
  if (Array.isArray(value)) return value.length === 1 ? shown(value[0]) : `[${value.map(shown).join(", ")}]`;
  return isMap(value)
    ? `{${Object.entries(value)
        .map(([key, part]) => `${key} ${shown(part)}`)
        .join(", ")}}`
    : String(value);
}

/** A short name for each value of an axis. Maps are told apart by their names if they can be, or else by what differs. */
export function labelsOf(values: readonly unknown[]): string[] {
  if (values.length === 0 || !values.every(isMap)) return values.map(shown);
  const keys = [...new Set(values.flatMap((value) => Object.keys(value)))];
  const variety = (key: string): number => new Set(values.map((value) => JSON.stringify(value[key]))).size;
  const telling = keys.find((key) => variety(key) === values.length && values.every((value) => key in value));
  const differing = telling ? [telling] : keys.filter((key) => variety(key) > 1);
  const inner = differing.map((key) => labelsOf(values.map((value) => value[key])));
  const prefix = (key: string): string => (/(^|\.)(name|method|model)$/.test(key) ? "" : `${key} `);
  return values.map((value, k) =>
    differing.flatMap((key, j) => (key in value ? prefix(key) + inner[j][k] : [])).join(", "),
  );
}

export function toYaml(value: unknown): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ lineWidth: 120, flowCollectionPadding: false });
}

export function duration(seconds: number): string {
  if (seconds < 100) return `${Number(seconds.toPrecision(2))} s`;
  if (seconds < 6000) return `${Math.round(seconds / 60)} min`;
  return seconds < 360_000 ? `${(seconds / 3600).toFixed(1)} h` : `${Math.round(seconds / 86_400)} days`;
}

/** Such as "Å²" or "a.u.", and nothing for a pure number. */
export function unitText({ name, isAtomic }: Unit): string {
  if (name === "1") return "";
  if (isAtomic || name === null) return "a.u.";
  const powers = name.replace(/^1\/(\w+)(?:\^(\d))?$/, (_, unit, power = 1) => `${unit}^-${power}`);
  return powers
    .replace(/\^(-?\d)(?![\d.])/g, (_, power) => superscript(power))
    .replaceAll("angstrom", "Å")
    .replaceAll("hbar", "ħ")
    .replaceAll("*", " ");
}

/** Such as "Total energy (eV)". */
export const labelWith = (label: string, unit: Unit): string =>
  unitText(unit) ? `${label} (${unitText(unit)})` : label;

/** A heading, and a row for each method. */
export function rankingRows({ entrants }: Ranking<unknown>): string[][] {
  const hasCosts = entrants.some(({ seconds }) => seconds);
  const errorText = (error: Value | undefined): string =>
    !error ? "not comparable" : error.stderr ? withError(error) : brief(error.mean ?? 0, 2);
  const rows = entrants.map(({ label, error, isReference, seconds = 0 }) => [
    label,
    isReference ? "exact" : errorText(error),
    seconds > 0 ? duration(seconds) : "",
  ]);
  return [["method", "largest error", "time on one core"], ...rows].map((row) => (hasCosts ? row : row.slice(0, 2)));
}
