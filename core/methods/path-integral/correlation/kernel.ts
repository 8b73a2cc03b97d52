/**
 * The kernel of open chains, each of which starts one trajectory, or one pair, after another. A unit is a chain, whose
 * trajectories are correlated and share its row of sums, so the pipeline of independent trajectories cannot serve.
 */

import { type Bundle, bundlePropagator } from "../../../dynamics/mapping/bundle.js";
import { momentumIntegral } from "../../../dynamics/mapping/integrators.js";
import type { Scheme } from "../../../dynamics/mapping/propagator.js";
import { cartesian, type Variables } from "../../../dynamics/mapping/representations.js";
import type { TimeGrid } from "../../../job/schema.js";
import { anyOf } from "../../../kernel/algebra.js";
import type { Complex } from "../../../kernel/complex.js";
import { entry, forEach, onlyWhere } from "../../../kernel/control.js";
import { Stored } from "../../../kernel/holder.js";
import { LaneArray } from "../../../kernel/memory.js";
import { RandomStream } from "../../../kernel/random.js";
import { type Index, real, select } from "../../../kernel/values.js";
import type { Links } from "../links.js";
import { PathChain } from "../sampling/chain.js";
import type { PathEnsemble } from "../sampling/ensemble.js";
import { endsOf, type InitialValueRepresentation } from "./initial-values.js";

/** The columns of a chain's `watch`. `drift` is the largest of any trajectory that counts. */
export const WATCH = { counted: 0, broken: 1, doubtful: 2, drift: 3, columns: 4 } as const;

export interface OpenChains {
  readonly ensemble: PathEnsemble<Links>;
  readonly representation: InitialValueRepresentation;
  readonly time: TimeGrid;
}

/** A sample has a real and an imaginary part for each output time, initial state and final state. */
export const sampleSize = ({ ensemble: { model }, time }: OpenChains): number =>
  2 * model.states * model.states * (time.intervals + 1);

/** The entries are `start`, `sweep` (a number of times), `launch`, `advance` (by steps), `observe` (an output) and `commit`. */
export function declareOpenChains(
  chains: OpenChains,
  key: readonly number[],
): Record<"unit" | "sums" | "watch", LaneArray> {
  const { ensemble, representation, time } = chains;
  const { model } = ensemble;
  const random = new RandomStream(key);
  const chain = new PathChain(ensemble, random);
  const [sums, sample] = [new LaneArray(sampleSize(chains)), new LaneArray(sampleSize(chains))];
  const watch = new LaneArray(WATCH.columns);
  const [bundle, factors] = [new Stored<Bundle>(), new Stored<Complex[]>()];
  const [unit, isBroken, isDoubtful, drift] = [1, 1, 1, 1].map((length) => new LaneArray(length));
  const scheme: Scheme<Variables> = {
    representation: cartesian(1),
    integrator: momentumIntegral,
    split: "as-written",
    splitting: "drift-kick-drift",
    dt: time.step,
  };
  const draw = (): Bundle["start"] => {
    const drawn = representation.draw(endsOf(ensemble, chain), random);
    factors.save(drawn.factors);
    return { points: drawn.points, density: real(1) };
  };
  const propagator = bundlePropagator({ model, scheme }, draw, representation.squaredPrefactor);

  const launch = (): void => {
    bundle.save(propagator.start());
    isBroken.set(0, chain.isSound.not().toReal());
    drift.set(0, 0);
  };
  const observe = (output: Index): void => {
    const now = bundle.load();
    const seen = propagator.inspect(now);
    const evolved = representation.evolved(now, seen);
    const products = factors.load().flatMap((factor) => evolved.map((later) => factor.mul(later)));
    const parts = products.flatMap(({ re, im }) => [re, im]);
    sample.setAll(parts, output.mul(parts.length));
    const change = now.energies.reduce((rest, energy) => rest.sub(energy), seen.energy).abs();
    isBroken.set(0, select(anyOf([change, ...parts].map((part) => part.isFinite().not())), 1, isBroken.get(0)));
    isDoubtful.set(0, seen.leapt.toReal());
    drift.set(0, drift.get(0).max(change));
  };
  const commit = (): void => {
    watch.set(WATCH.broken, watch.get(WATCH.broken).add(isBroken.get(0)));
    onlyWhere(isBroken.get(0).equals(0), () => {
      forEach(sums.length, (k) => sums.set(k, sums.get(k).add(sample.get(k))));
      watch.set(WATCH.counted, watch.get(WATCH.counted).add(1));
      watch.set(WATCH.doubtful, watch.get(WATCH.doubtful).add(isDoubtful.get(0)));
      watch.set(WATCH.drift, watch.get(WATCH.drift).max(drift.get(0)));
    });
  };

  entry("start", () => {
    random.start(unit.get(0));
    chain.start();
    for (const array of [sums, watch]) forEach(array.length, (k) => array.set(k, 0));
  });
  entry("sweep", (sweeps) => forEach(sweeps, () => chain.sweep()), { hot: true });
  entry("launch", launch, { hot: true });
  entry("advance", (steps) => bundle.save(propagator.advance(bundle.load(), steps)), { hot: true });
  entry("observe", observe, { hot: true });
  entry("commit", commit);
  return { unit, sums, watch };
}
