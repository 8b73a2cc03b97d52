/** Runs one hierarchy from the start to the end. */

import type { Runner } from "../../../dynamics/method.js";
import { resumable } from "../../../dynamics/resumable.js";
import type { Backend, Kernel } from "../../../kernel/kernel.js";
import { integralOf } from "./expansion.js";
import type { Truncation } from "./hierarchy.js";
import { hierarchyOf } from "./hierarchy.js";
import { type Arrays, kernelOf } from "./kernel.js";
import { Links, type Storage } from "./links.js";
import { type Expanded, expanded, type Problem } from "./problem.js";
import type { Trial } from "./trial.js";
import { truncationOf } from "./trial.js";

/** No element of a density matrix comes near this, so the run has blown up. */
const BLOWN_UP = 100;

class Equations {
  private readonly kernel: Kernel;
  private readonly arrays: Arrays;
  private readonly links: Links;
  private readonly storage: Storage;
  private readonly elements: number;
  private readonly isSteady: boolean;

  constructor(
    private readonly problem: Problem,
    private readonly baths: readonly Expanded[],
    truncation: Truncation,
    private readonly dt: number,
    backend: Backend,
  ) {
    const { decays, ladders } = hierarchyOf(truncation);
    const { kernel, arrays } = kernelOf(problem, baths, { matrices: decays.length, dt }, backend);
    for (const [lane, decay] of decays.entries()) kernel.set(arrays.decay, 0, lane, decay);
    const places = new Int32Array(decays.length).map((_, lane) => kernel.offset(arrays.stage, lane));
    const toSlope = kernel.offset(arrays.slope, 0) - places[0];
    this.storage = { data: kernel.data, places, stride: kernel.stride, toSlope };
    this.links = new Links(baths, problem.states, ladders, this.storage);
    [this.kernel, this.arrays] = [kernel, arrays];
    this.elements = problem.states * problem.states;
    this.isSteady = !problem.job.model.potential.isDriven && baths.every(({ force }) => force === 0);
    this.setTime(0);
  }

  /** The first `matrices` of the hierarchy, packed, one after another. */
  snapshot(matrices = this.storage.places.length): Float64Array {
    const { elements } = this;
    const { data, places, stride } = this.storage;
    const saved = new Float64Array(matrices * elements);
    for (let lane = 0; lane < matrices; lane++)
      for (let k = 0; k < elements; k++) saved[lane * elements + k] = data[places[lane] + k * stride];
    return saved;
  }

  /** The matrices beyond those given are 0. */
  restore(saved: ArrayLike<number>): void {
    const { elements, kernel, arrays } = this;
    const { data, places, stride } = this.storage;
    for (const array of [arrays.start, arrays.stage, arrays.end]) {
      const shift = kernel.offset(array, 0) - places[0];
      for (let lane = 0, at = 0; lane < places.length; lane++)
        for (let k = 0; k < elements; k++, at++)
          data[places[lane] + shift + k * stride] = at < saved.length ? saved[at] : 0;
    }
  }

  step(done: number): void {
    for (let stage = 0; stage < 4; stage++) {
      if (!this.isSteady && stage !== 2) this.setTime((done + Math.ceil(stage / 2) / 2) * this.dt);
      this.links.addToSlopes();
      this.kernel.run(stage < 3 ? "stage" : "finish", stage);
    }
  }

  /** A bath that starts relaxed is one that starts at the origin, and a force that dies away as it forgets its start. */
  private setTime(time: number): void {
    const { hamiltonian, states } = this.problem;
    const { data } = this.kernel;
    data.set(hamiltonian.at(time));
    for (const { force, operator, density, expansion } of this.baths) {
      if (force === 0) continue;
      const shift = 2 * force * (density.reorganisation + integralOf(expansion, time).im);
      for (let m = 0; m < states; m++) for (let n = 0; n < states; n++) data[m * states + n] += shift * operator[m][n];
    }
  }
}

export function hierarchyRunner(problem: Problem, trial: Trial, backend: Backend): Runner {
  const { terms, steps } = trial;
  const { states, time, starts } = problem;
  const equations = new Equations(
    problem,
    expanded(problem, terms),
    truncationOf(problem, trial),
    time.every / steps,
    backend,
  );
  return resumable(({ first }) => {
    const density = new Float64Array((time.intervals + 1) * states * states);
    return {
      state: [density, equations],
      start() {
        equations.restore(starts[first]);
        density.set(starts[first]);
      },
      advance(done) {
        equations.step(done);
        const output = (done + 1) / steps;
        if (!Number.isInteger(output)) return output / time.intervals;
        const row = equations.snapshot(1);
        density.set(row, output * row.length);
        if (!row.every((value) => Math.abs(value) < BLOWN_UP)) return { density: density.fill(Number.NaN) };
        return output < time.intervals ? output / time.intervals : { density };
      },
    };
  });
}
