/** Where the named coordinates start. */
import type { Vector } from "../../kernel/algebra.js";
import { asLong, viewOf, zip } from "../../kernel/lists.js";
import type { RandomStream } from "../../kernel/random.js";
import { real } from "../../kernel/values.js";
import type { InitialConditions } from "../initial.js";

export interface Packet extends Pick<InitialConditions, "position" | "momentum" | "width"> {
  /** In place of the standard deviations of the Wigner function. */
  readonly momentumSpread?: readonly number[] | undefined;
}

/** Draws from the Wigner function of the Gaussian packet. */
export function drawPacket({ position, momentum, width, momentumSpread }: Packet, random: RandomStream, long: boolean): { position: Vector; momentum: Vector } {
  const centres = long && position.length > 0 ? asLong(position) : position;
  const [widths, spreads] = [width, momentumSpread].map((list) => list ?? position.map(() => 0));
  const points = zip([centres, momentum, widths, spreads], (x, p, sigma, spread) => {
    if (!width && real(spread).constant === 0) return { x: real(x), p: real(p) };
    const [a, b] = random.normalPair();
    return { x: a.mul(sigma).add(x), p: (momentumSpread ? b.mul(spread) : b.div(real(sigma).mul(2))).add(p) };
  });
  return { position: viewOf([points], ({ x }) => x), momentum: viewOf([points], ({ p }) => p) };
}
