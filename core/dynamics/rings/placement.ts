/** Brings a first configuration to given values of the variables. */
import { math } from "../../formulas/math.js";
import { repeat, repeatWhile } from "../../kernel/control.js";
import { type Real, real, select } from "../../kernel/values.js";
import type { Group } from "./group.js";
import type { Motion } from "./motion.js";
import type { Term } from "./variable.js";

const NEWTON_ITERATIONS = 100;
const BISECTIONS = 40;
/** The half-width of a kink, in beads. */
const KINK_WIDTH = 4;

/** Newton's method along the gradient. A step that does not come nearer is taken back, and the next is shorter. */
export function steer(motion: Motion, variable: Term, target: Real): void {
  repeatWhile(
    NEWTON_ITERATIONS,
    { damping: real(1), miss: real(1) },
    ({ damping, miss }) => miss.abs().mul(damping).greaterThan(0).and(damping.greaterThan(1e-9)),
    ({ damping }) => {
      const miss = target.sub(variable.measure(true));
      const wanted = miss.mul(damping).div(motion.mobility(variable));
      const impulse = select(wanted.isFinite(), wanted, 0);
      motion.push(variable, impulse, 1);
      const isNearer = target.sub(variable.measure(false)).abs().lessThan(miss.abs());
      motion.push(variable, select(isNearer, 0, impulse.neg()), 1);
      return { damping: select(isNearer, damping.mul(2).min(1), damping.mul(0.25)), miss };
    },
  );
}

/** Lays a ring in the well at `from`, with as many neighbouring beads in that at `to` as bring the variable to `target`. */
export function layKinkPair(
  ring: Group,
  { from, to }: { from: number; to: number },
  variable: Term,
  target: Real,
): void {
  const [half, width] = [ring.beads / 2, Math.min(KINK_WIDTH, ring.beads / 16)];
  const missWith = (reach: Real): Real => {
    ring.move(({ bead }) => {
      const beyond = reach.sub(bead.toReal().sub(half).abs());
      return math("tanh(beyond / width) * ((to - from) / 2) + (from + to) / 2", { beyond, width, from, to });
    });
    return variable.measure(false).sub(target);
  };
  const ends = { short: real(-4 * width), long: real(half + 4 * width) };
  const rise = missWith(ends.long).sub(missWith(ends.short));
  repeat(BISECTIONS, ends, ({ short, long }) => {
    const middle = short.add(long).mul(0.5);
    const isShort = missWith(middle).mul(rise).lessThan(0);
    return { short: select(isShort, middle, short), long: select(isShort, long, middle) };
  });
}
