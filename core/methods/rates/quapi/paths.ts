/**
 * The two Monte Carlo runs of Eqs. 60 to 63 over one ring. The four terms of Eq. 29 are four sectors of its paths. Every
 * step is a look-up at a place that differs from chain to chain, which a kernel's lanes cannot do, so this is plain code.
 */
import type { ComplexField } from "../../../numerics/fields.js";
import { PathDraws } from "./draws.js";
import type { Link } from "./propagators.js";
import type { Stream } from "./stream.js";

export class PathSum {
  readonly draws: PathDraws;
  private readonly proposal: Int32Array;
  /** The point of the grid at each site. */
  private readonly pointOf: Int32Array;
  /** The complex number that `weigh` or `weighSite` last found. */
  private readonly found = new Float64Array(2);

  /** `pairs` is from `Influence.pairFactors`. A local move goes up to `reach` points. */
  constructor(
    private readonly links: readonly Link[],
    private readonly pairs: ComplexField,
    private readonly points: number,
    private readonly reach: number,
  ) {
    this.draws = new PathDraws(links);
    this.proposal = new Int32Array(links.length);
    this.pointOf = new Int32Array(this.draws.size).map((_, site) => site % points);
  }

  /** Draws a path from Lambda, and returns the real part of its weight over Lambda. */
  sample(random: Stream, path: Int32Array): number {
    this.draws.draw(random, path);
    this.weigh(path);
    return this.found[0];
  }

  touchesEdge(path: Int32Array): boolean {
    return path.some((site) => this.pointOf[site] === 0 || this.pointOf[site] === this.points - 1);
  }

  /**
   * One Metropolis sweep on rho, the modulus of the real part of the weight. Returns the mean sign. A whole new path from
   * Lambda crosses nodes and changes sector, and then a local move of each site follows the bath where Lambda is far off.
   */
  sweep(random: Stream, path: Int32Array): number {
    const { found, proposal, pointOf, points, reach } = this;
    this.weigh(path);
    let re = found[0];
    let im = found[1];
    if (random.uniform() * Math.abs(re) < Math.abs(this.sample(random, proposal))) {
      for (let k = 0; k < path.length; k++) path[k] = proposal[k];
      re = found[0];
      im = found[1];
    }
    let signs = 0;
    for (let k = 0; k < path.length; k++) {
      const stride = Math.floor(2 * reach * random.uniform()) - reach;
      const site = path[k] + (stride < 0 ? stride : stride + 1);
      const point = pointOf[path[k]] + site - path[k];
      if (point >= 0 && point < points) {
        this.weighSite(path, k, path[k]);
        const scale = 1 / (found[0] * found[0] + found[1] * found[1]);
        const restRe = (re * found[0] + im * found[1]) * scale;
        const restIm = (im * found[0] - re * found[1]) * scale;
        this.weighSite(path, k, site);
        const trial = restRe * found[0] - restIm * found[1];
        if (random.uniform() * Math.abs(re) < Math.abs(trial) && Number.isFinite(trial)) {
          path[k] = site;
          im = restRe * found[1] + restIm * found[0];
          re = trial;
        }
      }
      signs += re > 0 ? 1 : re < 0 ? -1 : 0;
    }
    return signs / path.length;
  }

  /** The weight of a path over Lambda: the phase of its links times the influence of the bath. */
  private weigh(path: Int32Array): void {
    const { links, pointOf, points, found } = this;
    const { re: pairRe, im: pairIm } = this.pairs;
    const sites = path.length;
    let re = 1;
    let im = 0;
    for (let k = 0; k < sites; k++) {
      const at = path[k] * this.draws.size + path[k + 1 < sites ? k + 1 : 0];
      // Each site has a product of its own, so that the processor can overlap them.
      let ownRe = links[k].re[at];
      let ownIm = links[k].im[at];
      const scale = 1 / Math.sqrt(ownRe * ownRe + ownIm * ownIm);
      const point = pointOf[path[k]];
      for (let n = 0, row = k * sites * points; n < k; n++, row += points) {
        const pair = row + Math.abs(point - pointOf[path[n]]);
        const before = ownRe;
        ownRe = before * pairRe[pair] - ownIm * pairIm[pair];
        ownIm = before * pairIm[pair] + ownIm * pairRe[pair];
      }
      const before = re;
      re = (before * ownRe - im * ownIm) * scale;
      im = (before * ownIm + im * ownRe) * scale;
    }
    // The influence is at most 1. Where one of its factors overflows, the others are 0.
    const isSound = Number.isFinite(re + im);
    found[0] = isSound ? re : 0;
    found[1] = isSound ? im : 0;
  }

  /** The factors of the weight that depend on place k, if it held `site`. */
  private weighSite(path: Int32Array, k: number, site: number): void {
    const { links, pointOf, points, found } = this;
    const { re: pairRe, im: pairIm } = this.pairs;
    const { size } = this.draws;
    const sites = path.length;
    const previous = k > 0 ? k - 1 : sites - 1;
    const into = path[previous] * size + site;
    const out = site * size + path[k + 1 < sites ? k + 1 : 0];
    let re = links[previous].re[into] * links[k].re[out] - links[previous].im[into] * links[k].im[out];
    let im = links[previous].re[into] * links[k].im[out] + links[previous].im[into] * links[k].re[out];
    const point = pointOf[site];
    for (let n = 0, row = k * sites * points; n < sites; n++, row += points) {
      const pair = row + Math.abs(point - pointOf[path[n]]);
      const before = re;
      re = before * pairRe[pair] - im * pairIm[pair];
      im = before * pairIm[pair] + im * pairRe[pair];
    }
    found[0] = re;
    found[1] = im;
  }
}
