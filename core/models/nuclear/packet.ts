/** Where the named coordinates start. */

import { math } from "../../formulas/math.js";
import type { Vector } from "../../kernel/algebra.js";
import { computed } from "../../kernel/holder.js";
import { listOf, sized, viewOf } from "../../kernel/lists.js";
import { elementOf, isLong } from "../../kernel/long-list.js";
import { Table } from "../../kernel/memory.js";
import type { RandomStream } from "../../kernel/random.js";
import type { SparseEntry } from "../../kernel/sparse-rows.js";
import { SparseRows } from "../../kernel/sparse-rows.js";
import { index } from "../../kernel/values.js";
import type { InitialConditions } from "../initial.js";

export interface Packet extends Pick<InitialConditions, "position" | "momentum" | "width" | "modes" | "points"> {
  /** In place of the standard deviations of the Wigner function. */
  readonly momentumSpread?: readonly number[] | undefined;
}

type Point = Readonly<Record<"position" | "momentum", Vector>>;

/** The numbers of a Gaussian packet, each list in turn. */
export function packetNumbers({ position, momentum, width, momentumSpread }: Packet): number[] {
  return [position, momentum, width, momentumSpread].flatMap((list) => list ?? position.map(() => 0));
}

export const PACKET = "packet";

/** Draws from the Wigner function of the Gaussian packet. */
function drawGaussian(packet: Packet, random: RandomStream, long: boolean): Point {
  const { position, width, momentumSpread } = packet;
  const table = new Table(packetNumbers(packet), PACKET);
  const points = computed(
    listOf(position.length, long, (k) => {
      const [x, p, sigma, spread] = [0, 1, 2, 3].map((list) => table.get(index(k).add(list * position.length)));
      if (!width && !momentumSpread?.some(Boolean)) return { x, p };
      const [a, b] = random.normalPair();
      return { x: a.mul(sigma).add(x), p: (momentumSpread ? b.mul(spread) : b.div(sigma.mul(2))).add(p) };
    }),
  );
  return { position: viewOf([points], ({ x }) => x), momentum: viewOf([points], ({ p }) => p) };
}

function displaced({ position, momentum }: Point, modes: NonNullable<Packet["modes"]>, random: RandomStream): Point {
  const entries = Array.from(position, (): SparseEntry[] => []);
  for (const [m, mode] of modes.entries()) {
    for (const [n, k] of mode.coordinates.entries())
      entries[k].push({ numbers: [mode.position[n], mode.momentum[n]], places: [m] });
  }
  const rows = new SparseRows(entries);
  const draws = computed(listOf(modes.length, rows.isLooped, () => random.normalPair()));
  const centres = rows.readable(viewOf([position, momentum], (x, p) => [x, p]));
  const points = rows.sums<Vector>({
    start: (k) => elementOf(centres, k),
    add: (point, spread, [m]) => math("point + spread * normal", { point, spread, normal: elementOf(draws, m) }),
  });
  const part = (side: number): Vector =>
    sized(
      viewOf([points], (point) => point[side]),
      isLong(position),
    );
  return { position: part(0), momentum: part(1) };
}

function drawOneOf(points: NonNullable<Packet["points"]>, random: RandomStream, long: boolean): Point {
  const chosen = random
    .uniform()
    .mul(points.length)
    .min(points.length - 0.5);
  const [position, momentum] = (["position", "momentum"] as const).map((key) => {
    const table = new Table(points[0][key].flatMap((_, k) => points.map((point) => point[key][k])));
    return computed(
      listOf(points[0][key].length, long, (k) => table.gather(index(k).mul(points.length).toReal().add(chosen))),
    );
  });
  return { position, momentum };
}

export function drawPacket(packet: Packet, random: RandomStream, long: boolean): Point {
  if (packet.position.length === 0) return { position: [], momentum: [] };
  if (packet.points) return drawOneOf(packet.points, random, long);
  const point = drawGaussian(packet, random, long);
  return packet.modes ? displaced(point, packet.modes, random) : point;
}

export const isOnePoint = ({ width, modes, points }: Packet): boolean => !width && !modes && !points;
