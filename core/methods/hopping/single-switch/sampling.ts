/** A grid over the Wigner function of a Gaussian packet, cut to the fewest points that carry a given weight (Sec. IV). */
import { brief, JobError } from "../../../job/errors.js";
import { exp } from "../../../kernel/scalar.js";

/** The grid runs this many standard deviations to either side, both ends included: the paper's 5 sqrt(h). */
const REACH = 5 * Math.SQRT2;
const MAX_POINTS = 4e6;

/**
 * Points of equal weight in scattered pairs of opposites. The cut falls within such a shell, and in the order of their
 * numbers the points that are kept would all lie on one side of the packet.
 */
function balanced(shell: readonly number[]): number[] {
  if (shell.length === 1) return [...shell];
  const scattered = [...Array(shell.length / 2).keys()].sort((a, b) => ((a * Math.SQRT2) % 1) - ((b * Math.SQRT2) % 1));
  return scattered.flatMap((k) => [shell[k], shell[shell.length - 1 - k]]);
}

export class WignerGrid {
  /** The numbers of the points that are kept, by falling weight. */
  private readonly kept: number[] = [];
  private readonly weights: number[] = [];

  /** Phase space has `axes` dimensions, each with `points` points. */
  constructor(
    private readonly axes: number,
    private readonly points: number,
    coverage: number,
  ) {
    const power = (base: number): number => Array.from({ length: axes }).reduce<number>((product) => product * base, 1);
    if (power(points) > MAX_POINTS) {
      const problem = `gives a grid of ${brief(power(points))} points in phase space, and the limit is ${MAX_POINTS}.`;
      throw new JobError(["method", "points"], `${problem} Use fewer, or sampling: monte-carlo.`);
    }
    // Distances are whole numbers of half spacings, so that equal weights are exactly equal.
    const shells = new Map<number, number[]>();
    for (let point = 0, count = power(points); point < count; point++) {
      const distance = this.halfSpacings(point).reduce((sum, offset) => sum + offset * offset, 0);
      if (!shells.has(distance)) shells.set(distance, []);
      shells.get(distance)?.push(point);
    }
    const half = REACH / (points - 1);
    let carried = 0;
    for (const [distance, shell] of [...shells].sort(([a], [b]) => a - b)) {
      const weight = power((2 * half) / Math.sqrt(2 * Math.PI)) * exp((-distance * half * half) / 2);
      for (const point of balanced(shell)) {
        if (carried >= coverage) return;
        this.kept.push(point);
        this.weights.push(weight);
        carried += weight;
      }
    }
  }

  get count(): number {
    return this.kept.length;
  }

  weight(unit: number): number {
    return this.weights[unit];
  }

  /** From the centre, in standard deviations: the positions, and then the momenta. */
  offsets(unit: number): number[] {
    return this.halfSpacings(this.kept[unit]).map((offset) => (offset * REACH) / (this.points - 1));
  }

  private halfSpacings(point: number): number[] {
    const offsets: number[] = [];
    for (let rest = point; offsets.length < this.axes; rest = Math.floor(rest / this.points)) {
      offsets.push(2 * (rest % this.points) - (this.points - 1));
    }
    return offsets.reverse();
  }
}
