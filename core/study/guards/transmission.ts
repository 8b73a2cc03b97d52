/** Whether `transmission` and `reflection` mean what they say. Only a packet that scatters is warned of: a bound one has them too. */

import type { Job } from "../../dynamics/method.js";
import { APPROACHING, divideOf } from "../../dynamics/observables.js";
import { pointsOf } from "../../dynamics/ranges.js";
import type { Outcome } from "../../estimators/result.js";
import { brief } from "../../job/errors.js";
import { total } from "../../numerics/arrays.js";
import type { Guard } from "./guard.js";
import { levelsAlong } from "./landscape.js";

/** A larger share of the packet on its way to the divide earns a warning. */
const NOTICEABLE_SHARE = 0.05;
/** Free flight: over its way to the divide, the force at the start would change the kinetic energy by less than this share. */
const FREE = 0.1;

interface Scattering {
  readonly start: number;
  readonly direction: number;
  /** The lowest potential energy along the first coordinate. */
  readonly floor: number;
}

/** Undefined unless the packet starts in free flight along the first coordinate, meets something on it, and can escape along it. */
function scatteringOf(job: Job): Scattering | undefined {
  const { model, spec } = job;
  const { position = [], momentum = [], width } = spec.initial ?? {};
  const kinetic = (momentum[0] * momentum[0]) / (2 * model.coordinates[0].mass);
  const [start, way] = [position[0], Math.max(Math.abs(position[0] - divideOf(job)), width?.[0] ?? 0) || 1];
  const reach = Math.max(10 * way, (Math.abs(momentum[0]) / model.coordinates[0].mass) * (spec.time?.end ?? 0));
  const far = 1000 * (reach + Math.abs(start));
  const line = pointsOf({ from: start - reach, to: start + reach, points: 1001 });
  const places = [start, start + way / 1000, start - far, start + far, ...line];
  const energies = levelsAlong(model, position, 0, places);
  const isFlat = energies.every((level) => level.every((energy) => energy === level[0]));
  const isFree = energies.some(([here, beside]) => 1000 * Math.abs(beside - here) < FREE * kinetic);
  const [lowest, highest] = [energies[0], energies[energies.length - 1]];
  const isBound = [2, 3].every((k) => lowest[k] > highest[0] + kinetic);
  const floor = Math.min(...lowest.subarray(4).filter(Number.isFinite));
  return isFree && !isBound && !isFlat ? { start, direction: Math.sign(momentum[0]), floor } : undefined;
}

/**
 * For a method that does not measure it, the least that the share can be. What has passed carries a mean momentum of at
 * most sqrt(passed) times the largest that the energy allows, and any more belongs to what is still coming.
 */
function leastApproaching({ model }: Job, results: Outcome["results"], { direction, floor }: Scattering): number {
  const { momentum, energy } = results;
  if (!momentum || !energy) return 0;
  const passed = total(results[direction > 0 ? "transmission" : "reflection"].mean);
  const largest = Math.sqrt(2 * model.coordinates[0].mass * (energy.mean[0] - floor));
  const last = momentum.mean.length - model.coordinates.length;
  return (direction * momentum.mean[last] - 3 * momentum.stderr[last]) / largest - Math.sqrt(Math.max(passed, 0));
}

function after(job: Job, results: Outcome["results"]): string[] {
  const { position, momentum } = job.spec.initial ?? {};
  if (!results.transmission || !position || !momentum?.[0]) return [];
  const [divide, { name }] = [divideOf(job), job.model.coordinates[0]];
  const isLeaving = (position[0] - divide) * momentum[0] > 0;
  const isFromAbove = position[0] > divide && job.spec.divide === undefined;
  const measured = results[APPROACHING]?.mean[0];
  if (!isLeaving && !isFromAbove && measured <= NOTICEABLE_SHARE) return [];
  const scattering = scatteringOf(job);
  if (!scattering) return [];
  const meaning = `transmission and reflection are the populations above and below ${name} = ${brief(divide)}`;
  if (isLeaving)
    return [
      `The packet starts at ${name} = ${brief(scattering.start)} and moves away from the divide: ${meaning}. Set divide to where it scatters.`,
    ];
  if (isFromAbove)
    return [
      `The packet comes from above the divide, so what passes counts as reflection: ${meaning}. Give divide to confirm or move it.`,
    ];
  const share = measured ?? leastApproaching(job, results, scattering);
  if (!(share > NOTICEABLE_SHARE)) return [];
  return [
    `At time.end ${measured === undefined ? "at least " : ""}${brief(100 * Math.min(share, 1), 2)}% of the packet is still on its way to ${name} = ${brief(divide)}, so transmission and reflection are not final. Raise time.end if you need them.`,
  ];
}

export const transmissionGuard: Guard = { after };
