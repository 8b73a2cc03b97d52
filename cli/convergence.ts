/** The table that `diabat converge` prints. */

import { brief } from "../core/job/errors.js";
import { RESOLUTION, type Shift, shiftsBetween } from "../core/study/convergence/shifts.js";
import type { Comparison } from "../core/study/convergence/study.js";
import type { ResultDocument } from "../core/study/format.js";
import { labelsOf } from "../report/wording.js";
import { columns } from "./terminal.js";

const MOST_ROWS = 6;

function rowOf({ result, place, from, to, error, size, isSignificant }: Shift): string[] {
  const where = [...place].map(([axis, value]) => `${axis} ${labelsOf([value])[0]}`).join(", ");
  const digits = Math.min(8, Math.max(3, 2 + Math.ceil(Math.log10(Math.abs(from / (to - from)) || 1))));
  const shift = error > 0 ? `${size.toFixed(1)} error bars` : `by ${brief(Math.abs(to - from), 2)}`;
  return [`  ${isSignificant ? "*" : " "} ${result}`, shift, `${brief(from, digits)} -> ${brief(to, digits)}`, where];
}

export function summariseConvergence(document: ResultDocument, comparisons: readonly Comparison[]): string {
  const [moving, untried]: string[][] = [[], []];
  const sections = comparisons.map(({ label, name, changesModel, points }) => {
    const title = label ? `${name} (at ${label})` : name;
    if ("problem" in points) {
      untried.push(title);
      return `${title}\n    could not be run: ${points.problem}`;
    }
    const shifts = shiftsBetween(document, points.coarse, points.fine).filter(
      ({ result }) => !(changesModel && /^energy(-by-state)?$/.test(result)),
    );
    if (shifts.some(({ isSignificant }) => isSignificant)) moving.push(title);
    return `${title}\n${columns(shifts.slice(0, MOST_ROWS).map(rowOf))}`;
  });
  const verdict =
    moving.length > 0
      ? `Not converged. The answers move with: ${moving.join("; ")}.`
      : "No refinement that was run moves an answer beyond its error bars.";
  return [
    "The largest shift of each answer, in error bars of the difference. A * marks one beyond chance,",
    `or, where there is no sampling error, one above ${100 * RESOLUTION}% of the answer's largest value.`,
    ...sections.map((section) => `\n${section}`),
    `\n${verdict}${untried.length > 0 ? ` Not tried: ${untried.join("; ")}.` : ""}`,
    "",
  ].join("\n");
}
