/** Whether the potential jumps where trajectories may go. A jump exerts no force, so they would pass it unaware. */

import type { Job } from "../../dynamics/method.js";
import { brief } from "../../job/errors.js";
import { betaOf } from "../../job/schema.js";
import { sum } from "../../kernel/algebra.js";
import { compilePointwise, type Pointwise } from "../../kernel/pointwise.js";
import { real } from "../../kernel/values.js";
import { MOST_WRITTEN_OUT, type Model, perModel } from "../../models/model.js";
import { total } from "../../numerics/arrays.js";
import type { Guard } from "./guard.js";
import { centreOf } from "./landscape.js";

/** As a share of the energy that the nuclei have to spend. */
const NOTICEABLE_JUMP = 1e-3;
/** Of the intervals on a ray, so many of the roughest are halved, this often. */
const [SUSPECTS, HALVINGS] = [8, 24];

/** The search costs the square of the number of coordinates, and writes the matrix out. */
const MOST_SEARCHED = 100;

/** Distances along a ray, from 0.001 bohr apart at the start to 0.4% of the distance at 1,000 bohr. */
const DISTANCES = new Float64Array(2080);
for (let k = 1; k < DISTANCES.length; k++) DISTANCES[k] = 1.004 * DISTANCES[k - 1] + 0.001;

/** A sum of all elements with unlike weights, which jumps if any does; and bounds below and above the energies. */
function compileProfile({ coordinates, potential }: Model): Pointwise {
  return compilePointwise(coordinates.length, (position) => {
    const { common, matrix, imaginary } = potential.at(position, real(0));
    const elements = [matrix, imaginary].flatMap((part) => part.flatMap((row, m) => row.slice(m)));
    const radii = matrix.map((row, m) => sum(row.map((x, n) => (m === n ? 0 : x.abs().add(imaginary[m][n].abs())))));
    return [
      common.add(sum(elements.map((element, k) => element.mul(0.5 + ((0.618034 * (k + 1)) % 1))))),
      common.add(matrix.map((row, m) => row[m].sub(radii[m])).reduce((a, b) => a.min(b))),
      common.add(matrix.map((row, m) => row[m].add(radii[m])).reduce((a, b) => a.max(b))),
    ];
  });
}

const profileOf = perModel(compileProfile);

/** The distance of a jump on a ray, before the potential rises by more than `spare` above the top level at its start. */
function jumpOn(profileAt: (distances: ArrayLike<number>) => Float64Array[], spare: number): number | undefined {
  const at = DISTANCES;
  const [values, below, [top]] = profileAt(at);
  const wall = below.findIndex((energy) => !(energy <= top + spare));
  const least = NOTICEABLE_JUMP * (top - below[0] + (Number.isFinite(spare) ? spare : 0)) + 1e-12;
  const slopeOf = (k: number): number => (values[k + 1] - values[k]) / (at[k + 1] - at[k]);
  const suspects: { k: number; slope: number; rank: number }[] = [];
  for (let k = 0; k < at.length - 2 && k !== wall; k++) {
    const [own, next, last, length] = [slopeOf(k), slopeOf(k + 1), slopeOf(k === 0 ? 2 : k - 1), at[k + 1] - at[k]];
    const roughness = Math.min(Math.abs(own - next), Math.abs(own - last)) * length;
    if (!(roughness > least / 2)) continue;
    // Against the bend next door, so that a steep smooth wall does not crowd out a small step.
    const rank = roughness / (Math.abs(next - last) * length + least);
    suspects.push({ k, slope: Math.abs(next) < Math.abs(last) ? next : last, rank });
  }
  for (const { k, slope } of suspects.sort((a, b) => b.rank - a.rank).slice(0, SUSPECTS)) {
    let [from, to] = [at[k], at[k + 1]];
    const sizes = Array.from({ length: HALVINGS }, () => {
      const middle = (from + to) / 2;
      const [[a, b, c]] = profileAt([from, middle, to]);
      const [left, right] = [b - a, c - b].map((rise) => Math.abs(rise - slope * (middle - from)));
      [from, to] = left > right ? [from, middle] : [middle, to];
      return Math.max(left, right);
    });
    // A slope shrinks with the interval and a pole grows. A jump stays.
    const [earlier, last] = [sizes[HALVINGS - 8], sizes[HALVINGS - 1]];
    if (last > least && Math.abs(last - earlier) < 0.1 * last) return (from + to) / 2;
  }
  return undefined;
}

/** Kinetic and thermal energy, generously. A job with no start may go anywhere. */
function spareEnergyOf({ model, spec }: Job): number {
  const { position, momentum, width } = spec.initial ?? {};
  if (!position) return Number.POSITIVE_INFINITY;
  const kinetic = model.coordinates.map(({ mass }, k) => {
    const largest = Math.abs(momentum?.[k] ?? 0) + (width ? 2 / width[k] : 0);
    return (largest * largest) / (2 * mass);
  });
  return total(kinetic) + 10 / (betaOf(spec) ?? Number.POSITIVE_INFINITY);
}

function before(job: Job): string[] {
  const { model, method, spec } = job;
  const feelsForces = method.takes.derivatives !== 0 && (spec.time || method.takes.problem === "rate");
  if (!model.potential.mayJump || !feelsForces || model.coordinates.length === 0) return [];
  if (model.states > MOST_WRITTEN_OUT || model.coordinates.length > MOST_SEARCHED) return [];
  const [centre, profile, spare] = [centreOf(job), profileOf(job.model), spareEnergyOf(job)];
  const velocity = model.coordinates.map(({ mass }, k) => (spec.initial?.momentum?.[k] ?? 0) / mass);
  const speed = Math.sqrt(total(velocity.map((v) => v * v)));
  const axes = centre.flatMap((_, k) => [1, -1].map((way) => centre.map((_, j) => (j === k ? way : 0))));
  const forward = speed > 0 ? [velocity.map((v) => v / speed)] : [];
  // The flanks of the packet may meet what its centre misses.
  const flanks = (spec.initial?.width ?? []).flatMap((width, k) =>
    [width, -width].map((offset) => centre.with(k, centre[k] + offset)),
  );
  const rays = [
    ...[...(centre.length > 1 ? forward : []), ...axes].map((direction) => ({ origin: centre, direction })),
    ...forward.flatMap((direction) => (centre.length > 1 ? flanks : []).map((origin) => ({ origin, direction }))),
  ];
  for (const { origin, direction } of rays) {
    const columns = (far: ArrayLike<number>): Float64Array[] =>
      origin.map((x, k) => new Float64Array(far).map((distance) => x + distance * direction[k]));
    const distance = jumpOn((far) => profile(columns(far)), spare);
    if (distance === undefined) continue;
    const place = columns([distance]).flatMap(([x], k) =>
      direction[k] === 0 && x === centre[k] ? [] : `${model.coordinates[k].name} = ${brief(Number(x.toFixed(6)))}`,
    );
    return [
      `The potential jumps at ${place.join(", ")}. A jump exerts no force, so trajectories pass it as if it were not there. Smooth it in model.potential, as with tanh.`,
    ];
  }
  return [];
}

export const jumpGuard: Guard = { before };
