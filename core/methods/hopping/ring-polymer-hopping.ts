/** Fewest switches for a ring polymer, whose beads share one active state and one set of amplitudes. The walker is the centroid. */

import type * as z from "zod";
import { thermalBeta } from "../../dynamics/options.js";
import { crossingWarnings, isUnresolved, unresolvedCrossings } from "../../dynamics/trajectories/crossings.js";
import { ensembleMethod } from "../../dynamics/trajectories/ensemble.js";
import { followPhases } from "../../dynamics/trajectories/frames.js";
import { withWork } from "../../dynamics/trajectories/langevin.js";
import { verletStep } from "../../dynamics/trajectories/verlet.js";
import type { Outcome } from "../../estimators/result.js";
import { withWarnings } from "../../estimators/result.js";
import { math } from "../../formulas/math.js";
import { choice, integer, refinable, section } from "../../job/fields.js";
import { pick, scaled } from "../../kernel/algebra.js";
import { choose, when } from "../../kernel/control.js";
import { mask, type Real, real } from "../../kernel/values.js";
import type { Basis } from "../../models/electronic/basis.js";
import { evolveUnder, type Surfaces } from "../../models/electronic/surfaces.js";
import { Beads } from "./beads.js";
import type { Drive, FsshState } from "./couplings.js";
import { currentsFrom, driveAt, meanHamiltonian, pickAmplitude } from "./couplings.js";
import type { HoppingScheme, HoppingView } from "./family.js";
import { HOPPING_RESULTS, HOPPING_TAKES, hoppingDynamics, hoppingOptions } from "./family.js";
import { InternalModes } from "./internal-modes.js";
import { adjustment, isRepelled } from "./rescale.js";
import type { Walker } from "./walker.js";
import { survive, type Walk } from "./walker.js";

const { friction: _, rescale: __, ...shared } = hoppingOptions;

const options = section("an option of ring-polymer-hopping", {
  form: choice(["centroid", "bead"])
    .default("centroid")
    .describe("The electrons see the energies and couplings at the centroid, or their means over the beads"),
  beads: refinable("double", integer(1, 1024))
    .default(8)
    .describe("Of the ring of every coordinate and every mode of a bath"),
  ...shared,
});

type Options = z.output<typeof options>;

function ringScheme(ring: Beads, { form, frustrated }: Options): HoppingScheme<FsshState> {
  const { modes } = ring;
  const seenBy = (walk: Walk, { nuclei }: Walker, surfaces: Surfaces, basis: Basis): Drive =>
    form === "bead"
      ? ring.meanDrive(walk.system, nuclei, basis)
      : driveAt(surfaces, basis, walk.system.velocity(nuclei));

  /** Every bead gets the same push, so only the centroid pays, and the ring's own energy jumps. That counts as work. */
  function hopAtCentroid(walk: Walk, walker: Walker, surfaces: Surfaces, basis: Basis, target: Real): Walker {
    const after = walk.attempt(walker, surfaces, target);
    const [excess, earlier] = [after, walker].map(({ nuclei, active }) =>
      ring.meanEnergy(walk.system, nuclei, basis, active).sub(surfaces.energy(active)),
    );
    return { ...after, nuclei: { ...after.nuclei, work: excess.sub(earlier).add(after.nuclei.work ?? 0) } };
  }

  /** Each bead is pushed along its own coupling vector. */
  function hopOfBeads({ system }: Walk, walker: Walker, surfaces: Surfaces, basis: Basis, target: Real): Walker {
    const { nuclei, active } = walker;
    const { direction, A, B, cost } = ring.alongCouplings(system, nuclei, basis, active, target);
    const reverses =
      frustrated === "jasper-truhlar"
        ? isRepelled(system, nuclei, direction, surfaces.force(active), surfaces.force(target))
        : mask(frustrated === "reverse");
    const { amount, allowed } = adjustment(A, B, cost, reverses);
    modes.kick(amount, 0);
    const pushed = { ...walker, nuclei: system.kick(nuclei, scaled(direction, amount), 0) };
    return choose(
      allowed,
      { ...pushed, active: target, hops: walker.hops.add(1) },
      { ...pushed, frustrated: walker.frustrated.add(1) },
    );
  }

  return {
    start(walk, initial) {
      // The centroid of a thermal ring in a harmonic well is classical.
      const { walker, surfaces, amplitudes } = walk.start({
        ...initial,
        bath: { ...initial.bath, sampling: "classical" },
      });
      const { basis } = surfaces.adiabats;
      modes.sample(walk.random);
      const force = ring.force(walk.system, walker.nuclei, basis, walker.active);
      return {
        walker: { ...walker, nuclei: withWork(walker.nuclei), force },
        amplitudes: basis.project(amplitudes),
        basis,
        ...seenBy(walk, walker, surfaces, basis),
        unresolved: real(0),
      };
    },

    step(walk, state) {
      const { system, dt } = walk;
      const { active } = state.walker;
      modes.kick(dt / 2, dt / 2);
      modes.turn(dt);
      const { nuclei, found } = verletStep(system, state.walker, dt, (moved) => {
        const surfaces = system.surfacesAt(moved, state.basis);
        const { basis, overlaps } = followPhases(surfaces.adiabats.basis, state.basis);
        return { surfaces, basis, overlaps, force: ring.force(system, moved, basis, active) };
      });
      modes.kick(dt / 2, dt / 2);
      const { surfaces, basis, overlaps, force } = found;
      const arrived = { ...state.walker, nuclei, force };

      const drive = seenBy(walk, arrived, surfaces, basis);
      const amplitudes = evolveUnder(meanHamiltonian(state, drive), state.amplitudes, dt);
      const flux = math("max(currents * dt, 0)", { currents: currentsFrom(active, amplitudes, drive.couplings), dt });
      const population = pickAmplitude(state.amplitudes, active).squaredModulus();
      const survival = survive(arrived.survival, flux, population);
      const decided = when(survival.lessThan(1), { walker: { ...arrived, survival }, ...drive }, () => {
        const hop = form === "bead" ? hopOfBeads : hopAtCentroid;
        const after = walk.rearm(hop(walk, arrived, surfaces, basis, walk.drawTarget(flux, population)));
        const walker = { ...after, force: ring.force(system, after.nuclei, basis, after.active) };
        return { walker, ...seenBy(walk, walker, surfaces, basis) };
      });
      return { ...decided, amplitudes, basis, unresolved: state.unresolved.add(isUnresolved(pick(overlaps, active))) };
    },

    diabaticAmplitudes: ({ basis, amplitudes }) => basis.combine(amplitudes),
    frame: ({ basis }) => basis,
    estimate: ({ walker: { nuclei, active }, basis }, _, system) => ({
      energy: ring.meanEnergy(system, nuclei, basis, active).add(modes.energy()),
    }),
  };
}

export const ringPolymerHopping = ensembleMethod(
  {
    name: "ring-polymer-hopping",
    summary: "Fewest-switches hopping of a ring polymer, which adds tunnelling and zero-point motion at a temperature",
    citation: "P. Shushkov, R. Li and J. C. Tully, J. Chem. Phys. 137, 22A549 (2012)",
    options,
    takes: { ...HOPPING_TAKES, complex: false, driven: false, thermal: true },
    results: HOPPING_RESULTS,
  },
  (job) => {
    const [{ model, options }, beta] = [job, thermalBeta(job)];
    const dynamics = hoppingDynamics({ ...job, options: { ...options, rescale: "coupling", friction: 0 } }, () =>
      ringScheme(new Beads(new InternalModes(model, options.beads, beta)), options),
    );
    const operations = dynamics.operationsPerStep * (1 + options.beads * (options.form === "bead" ? 2 : 1));
    return {
      ...dynamics,
      observables: [
        ...dynamics.observables,
        unresolvedCrossings(({ state }: HoppingView<FsshState>) => state.unresolved, false),
      ],
      operationsPerStep: operations,
      operationsForBlocks: operations,
      finish: (outcome: Outcome) => withWarnings(outcome, crossingWarnings(outcome, "Shorten time.step.")),
    };
  },
);
