/** Whether `transmission` and `reflection` mean what they say. Only a packet that scatters is warned of: a bound one has them too. */

import type { Job } from "../../dynamics/method.js";
import { APPROACHING, divideOf } from "../../dynamics/observables.js";
import { pointsOf } from "../../dynamics/ranges.js";
import type { Outcome } from "../../estimators/result.js";
import { brief } from "../../job/errors.js";
import { MOST_WRITTEN_OUT } from "../../models/model.js";
import { total } from "../../numerics/arrays.js";
import type { Guard } from "./guard.js";
import { statesAlong } from "./landscape.js";

/** A larger share of the packet on its way to the divide earns a warning. */
const NOTICEABLE_SHARE = 0.05;
/** Free flight: over a bohr, or its width, the force at the start would change the kinetic energy by less than this share. */
const FREE = 0.5;
/** States that mix by more on the way ahead will still exchange population. */
const NOTICEABLE_MIXING = 0.05;

interface Scattering {
  readonly start: number;
  readonly direction: number;
  readonly kinetic: number;
  readonly reach: number;
  /** The lowest potential energy along the coordinate. */
  readonly floor: number;
}

/** Undefined unless the packet starts in free flight along the coordinate, meets something on it, and can escape along it. */
function scatteringOf(job: Job, k = 0): Scattering | undefined {
  const { model, spec } = job;
  const { position = [], momentum = [], width } = spec.initial ?? {};
  const [start, { mass }, size] = [position[k], model.coordinates[k], width?.[k] ?? 0];
  const kinetic = (momentum[k] * momentum[k]) / (2 * mass);
  const way = Math.max(Math.abs(start - divideOf(job)), size) || 1;
  const reach = Math.max(10 * way, (Math.abs(momentum[k]) / mass) * (spec.time?.end ?? 0));
  const far = 1000 * (reach + Math.abs(start));
  const line = pointsOf({ from: start - reach, to: start + reach, points: 501 });
  const places = [start, start + Math.min(way, Math.max(size, 1)) / 1000, start - far, start + far, ...line];
  const { energies } = statesAlong(job, position, k, places);
  const isFlat = energies.every((level) => level.every((energy) => energy === level[0]));
  const isFree = energies.some(([here, beside]) => 1000 * Math.abs(beside - here) < FREE * kinetic);
  const [lowest, highest] = [energies[0], energies[energies.length - 1]];
  const isBound = [2, 3].every((end) => lowest[end] > highest[0] + kinetic);
  const floor = Math.min(...lowest.subarray(4).filter(Number.isFinite));
  return isFree && !isBound && !isFlat
    ? { start, direction: Math.sign(momentum[k]), kinetic, reach, floor }
    : undefined;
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

/** For a packet that has passed the divide almost whole: whether a crossing or a barrier is still ahead of its centre. */
function hasMoreAhead(job: Job, results: Outcome["results"], { direction, reach, kinetic }: Scattering): boolean {
  const { model } = job;
  const passed = total(results[direction > 0 ? "transmission" : "reflection"].mean);
  if (!results.position || !(passed > 0.9)) return false;
  const centre = [...results.position.mean].slice(-model.coordinates.length);
  const ahead = pointsOf({ from: centre[0], to: centre[0] + direction * reach, points: 501 });
  const rise = (values: Float64Array): number =>
    values.reduce((most, value) => (value > most && value < Infinity ? value : most), -Infinity) - values[0];
  const change = (values: Float64Array): number => Math.max(rise(values), rise(values.map((value) => -value)));
  const { energies, mixing } = statesAlong(job, centre, 0, ahead);
  return rise(energies[0]) > kinetic / 2 || mixing.some((each) => change(each) > NOTICEABLE_MIXING);
}

/** For a packet that rests in the first coordinate. */
function orderWarnings(job: Job, momentum: readonly number[]): string[] {
  const { coordinates } = job.model;
  const k = momentum.findIndex(Boolean);
  if (k < 0 || !scatteringOf(job, k)) return [];
  return [
    `transmission and reflection are measured along the first coordinate, ${coordinates[0].name}, and the packet scatters along ${coordinates[k].name}. If you need them, list that first in model.coordinates.`,
  ];
}

function after(job: Job, results: Outcome["results"]): string[] {
  const { position, momentum } = job.spec.initial ?? {};
  if (!results.transmission || !position || !momentum || job.model.states > MOST_WRITTEN_OUT) return [];
  if (!momentum[0]) return orderWarnings(job, momentum);
  const [divide, { name }] = [divideOf(job), job.model.coordinates[0]];
  const isLeaving = (position[0] - divide) * momentum[0] > 0;
  // With more coordinates, a packet that passes whole is on its way through a crossing, and nobody asks what was transmitted.
  const isInDoubt = position.length === 1 || total(results.transmission.mean) > NOTICEABLE_SHARE;
  const isFromAbove = position[0] > divide && job.spec.divide === undefined && isInDoubt;
  const measured = results[APPROACHING]?.mean[0];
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
  if (!(share > NOTICEABLE_SHARE)) {
    const warning =
      "At time.end a crossing or a barrier still lies ahead of the packet, so transmission and reflection are not final. Raise time.end if you need them.";
    return hasMoreAhead(job, results, scattering) ? [warning] : [];
  }
  return [
    `At time.end ${measured === undefined ? "at least " : ""}${brief(100 * Math.min(share, 1), 2)}% of the packet is still on its way to ${name} = ${brief(divide)}, so transmission and reflection are not final. Raise time.end if you need them.`,
  ];
}

export const transmissionGuard: Guard = { after };
