/** Finds a depth, numbers of terms and a step beyond which the density matrix changes by less than the tolerance. */

import type { Stage } from "../../../dynamics/method.js";
import type { Tally } from "../../../estimators/tally.js";
import { brief, JobError } from "../../../job/errors.js";
import { total } from "../../../numerics/arrays.js";
import { MAX_DEPTH, MAX_GIGABYTES } from "./options.js";
import { largestChange } from "./packing.js";
import type { Problem } from "./problem.js";
import { sizeOf, stageOf, type Trial, truncationOf } from "./trial.js";

type Running<Result> = Generator<Stage, Result, Tally>;

export interface Found {
  readonly trial: Trial;
  /** The packed density matrix for each start and output. */
  readonly density: Float64Array;
  /** What the last levels changed, and what more terms and half the step would. NaN if that cannot be tried. */
  readonly changes: { readonly depth: number; readonly terms: number; readonly step: number };
}

/** A run of this many operations takes a few hundredths of a second, and needs no cheaper stand-in. */
const TRIFLE = 3e8;
/** A shallow hierarchy whose density matrix is further than this from the deep one cannot stand in for it. */
const UNLIKE = 0.1;
/** The step gets this share of the tolerance, since its error would otherwise pass for one of depth or terms. */
const STEP_SHARE = 0.25;
/** A smaller change is rounding error. */
const ROUNDING = 1e-11;
/** The step is never made shorter than the longest stable one by more than this factor. */
const MAX_REFINEMENT = 256;

/** The levels between a depth and the one that it is compared with. A deep hierarchy converges slowly. */
const strideAt = (depth: number): number => (depth <= 16 ? 2 : depth <= 40 ? 4 : 8);
const shallower = (trial: Trial): Trial => ({ ...trial, depth: Math.max(0, trial.depth - strideAt(trial.depth)) });

export class Search {
  private readonly known = new Map<string, Float64Array>();
  private readonly options: Problem["job"]["options"];
  /** What trying more terms may cost, in main runs. Who fixes the depth wants that run, and little else. */
  private readonly termsShare: number;

  constructor(private readonly problem: Problem) {
    this.options = problem.job.options;
    this.termsShare = this.options.depth ? 0.5 : 1;
  }

  /** Throws if not even the smallest hierarchy fits. */
  first(): Trial {
    const { baths, time } = this.problem;
    const { depth, terms, memory } = this.options;
    const start = { terms: baths.map(({ series }) => terms ?? series.first), steps: time.stepsPerInterval };
    const trials = (baths.length === 0 ? [0] : depth ? [depth] : [4, 3, 2]).map((each) => ({ ...start, depth: each }));
    const trial = trials.find((each) => this.fits(each));
    if (trial) return depth ? { ...trial, steps: sizeOf(this.problem, trial).steps } : trial;
    const smallest = trials[trials.length - 1];
    const { matrices, bytes } = sizeOf(this.problem, smallest);
    const lower = [depth && "method.depth", terms && "method.terms"].filter(Boolean).join(" or ");
    const remedies = [
      lower ? `Lower ${lower}` : "Use fewer baths",
      bytes <= 1e9 * MAX_GIGABYTES && "raise method.memory",
    ];
    throw new JobError(
      depth ? ["method", "depth"] : ["model", "baths"],
      `${depth ? "gives" : "need"} a hierarchy of ${matrices < 1e15 ? matrices : matrices.toPrecision(3)} matrices at depth ${smallest.depth}, which takes ${brief(bytes / 1e9)} GB, and the limit is ${memory} GB. ${remedies.filter(Boolean).join(", or ")}.`,
    );
  }

  *run(): Running<Found> {
    let trial = this.first();
    if (!this.options.depth) [trial] = yield* this.settleStep(trial);
    for (;;) {
      const [deep, depth] = yield* this.settleDepth(trial);
      const density = yield* this.densityOf(deep);
      if (density.some(Number.isNaN))
        return { trial: deep, density, changes: { depth, terms: Number.NaN, step: Number.NaN } };
      const [rich, terms] = yield* this.settleTerms(deep);
      const [fine, step] = rich === deep ? yield* this.settleStep(deep) : [rich, Number.NaN];
      if (fine === deep) return { trial: deep, density, changes: { depth, terms, step } };
      trial = fine;
    }
  }

  /** The runs to expect. The depth that a bath needs grows with its strength over its speed. */
  guess(): Trial[] {
    const trial = this.first();
    const { baths, fastest } = this.problem;
    const demands = baths.map(({ series, range }, b) => {
      const strengths = series.at(trial.terms[b]).exponentials.map(({ amplitude, rate }) => {
        const speed = Math.max(rate.modulus(), fastest / 8);
        return amplitude.modulus() / (speed * speed);
      });
      return range * Math.sqrt(total(strengths));
    });
    const needed = this.options.depth ?? 2 + 4 * Math.max(0, ...demands);
    const trials = [shallower(trial), trial];
    for (let next = this.deeper(trial); next && trials[trials.length - 1].depth < needed; next = this.deeper(next))
      trials.push(next);
    const last = trials[trials.length - 1];
    const richer = this.richer(last);
    const probe = richer && this.standIn(richer, last, this.termsShare, this.leastForTerms(richer));
    return [...trials, ...(probe ? [probe] : [])];
  }

  private fits(trial: Trial): boolean {
    return sizeOf(this.problem, trial).bytes <= 1e9 * this.options.memory;
  }

  private *densityOf(trial: Trial): Running<Float64Array> {
    const stage = stageOf(this.problem, trial);
    const density = this.known.get(stage.name) ?? (yield stage).density;
    this.known.set(stage.name, density);
    return density;
  }

  private *change(from: Trial, to: Trial): Running<number> {
    return largestChange(yield* this.densityOf(from), yield* this.densityOf(to), this.problem.states);
  }

  private deeper(trial: Trial): Trial | undefined {
    if (this.options.depth || this.problem.baths.length === 0) return undefined;
    return [strideAt(trial.depth + 1), 1]
      .map((more) => ({ ...trial, depth: trial.depth + more }))
      .find((next) => next.depth <= MAX_DEPTH && this.fits(next));
  }

  private richer(trial: Trial): Trial | undefined {
    const terms = this.problem.baths.map(({ series }, b) => series.after(trial.terms[b]));
    return terms.every((count) => count !== undefined) ? { ...trial, terms } : undefined;
  }

  /** More terms also allow the fast ones one more count, which only a hierarchy with room for that count can try. */
  private leastForTerms(richer: Trial): number {
    const { terms, fastDepth } = truncationOf(this.problem, richer);
    if (!terms.some(({ isFast }) => isFast)) return 2;
    return 2 * fastDepth <= richer.depth ? 2 * fastDepth : 4;
  }

  /** Terms and steps are tried at the greatest depth at which that costs a `share` of the main run, but no lower than `least`. */
  private standIn(trial: Trial, main: Trial, share: number, least = 2): Trial | undefined {
    const workOf = (each: Trial): number => {
      const { steps, operationsPerStep } = sizeOf(this.problem, each);
      return steps * this.problem.time.intervals * operationsPerStep;
    };
    const allowed = Math.max(TRIFLE, share * workOf(main));
    let probe = trial;
    while (probe.depth > 2 && !(this.fits(probe) && (probe.depth <= least || workOf(probe) <= allowed)))
      probe = { ...probe, depth: Math.max(2, shallower(probe).depth) };
    return [probe, { ...probe, depth: 1 }].find((each) => this.fits(each));
  }

  /**
   * The change from `main` to `variant`, on a stand-in. One that is unstable, or unlike the `deep` run, says nothing, so a
   * deeper one takes its place. NaN if none fits.
   */
  private *probe(main: Trial, variant: Trial, share: number, deep: Trial): Running<number> {
    let change = Number.NaN;
    const first = this.standIn(variant, main, share, variant.terms === main.terms ? 2 : this.leastForTerms(variant));
    for (let depth = first?.depth; depth !== undefined; depth += strideAt(depth + 1)) {
      if (depth > Math.min(MAX_DEPTH, 2 * main.depth) || !this.fits({ ...variant, depth })) break;
      const isLast = depth >= deep.depth || !this.fits({ ...variant, depth: depth + strideAt(depth + 1) });
      if (!isLast && (yield* this.change({ ...deep, depth }, deep)) > UNLIKE) continue;
      change = yield* this.change({ ...main, depth }, { ...variant, depth });
      if (Number.isFinite(change)) break;
    }
    return change;
  }

  /** A hierarchy may grow unstable with depth, so where none converges the one that came nearest is kept. */
  private *settleDepth(start: Trial): Running<[Trial, number]> {
    let best: [Trial, number] = [start, Number.POSITIVE_INFINITY];
    for (let trial: Trial | undefined = start; trial; trial = this.deeper(trial)) {
      const change = yield* this.change(shallower(trial), trial);
      if (change <= best[1]) best = [trial, change];
      if (change <= this.options.tolerance) break;
    }
    return best;
  }

  /** With more terms it starts a little shallower, as the depth is then searched again. */
  private *settleTerms(start: Trial): Running<[Trial, number]> {
    for (let trial = start; ; ) {
      const richer = this.richer(trial);
      if (!richer) return [trial, Number.NaN];
      const change = yield* this.probe(trial, richer, this.termsShare, start);
      const next = trial === start && !this.options.depth && trial.depth >= 6 ? shallower(richer) : richer;
      const isSettled = change <= this.options.tolerance || !Number.isFinite(change);
      if (isSettled || this.options.terms !== undefined || !this.fits(next)) return [trial, change];
      trial = next;
    }
  }

  private *settleStep(start: Trial): Running<[Trial, number]> {
    const most = MAX_REFINEMENT * sizeOf(this.problem, { ...start, steps: this.problem.time.stepsPerInterval }).steps;
    const allowed = Math.max(ROUNDING, STEP_SHARE * this.options.tolerance);
    for (let trial = start; ; ) {
      const { steps } = sizeOf(this.problem, trial);
      const change = yield* this.probe({ ...trial, steps }, { ...trial, steps: 2 * steps }, 0.25, start);
      if (change <= allowed || !Number.isFinite(change) || steps >= most) return [trial, change];
      // The error falls as the fourth power of the step.
      trial = { ...trial, steps: Math.ceil(steps * Math.min(4, 1.15 * Math.sqrt(Math.sqrt(change / allowed)))) };
    }
  }
}
