/** The hierarchy of the FMO complex at 300 K, over 1 ps. */
import { fmo } from "../../support/heom-jobs.js";
import { resolveJob } from "../../support/resolve.js";
import { outcomeOf } from "../../support/solve.js";
import { inTurns, median, report } from "../measure.js";

function cpuSeconds(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

export async function heom() {
  const rows = [["", "matrices", "CPU time with the checks", "of the reported run alone", "sites 0 to 2 at the end"]];
  for (const [name, options, rounds] of [
    ["depth 5, no thermal term", { depth: 5, terms: 0 }, 9],
    ["no options", {}, 1],
  ]) {
    let results: unknown;
    const solve = () => {
      const job = resolveJob(fmo(options));
      const times = [];
      const prepare = (...stage) => {
        const run = job.method.prepare(...stage);
        return (...block) => {
          let done: unknown;
          times.push([stage[1], cpuSeconds(() => (done = run(...block)))]);
          return done;
        };
      };
      const whole = cpuSeconds(() => ({ results } = outcomeOf(job, { method: { ...job.method, prepare } })));
      const main = `depth-${results.depth.mean[0]}-terms-${results.terms.mean[0]}-`;
      return [whole, times.findLast(([stage]) => stage.name.startsWith(main))[1]];
    };
    const [times] = await inTurns(rounds, solve);
    const sites = results["diabatic-population"].mean.slice(-7, -4).map((population) => population.toFixed(5));
    const seconds = [0, 1].map((k) => `${median(times.map((each) => each[k])).toFixed(3)} s`);
    rows.push([name, results.matrices.mean[0], ...seconds, sites.join(" ")]);
  }
  report("heom on FMO, on one thread, by the median of a few rounds", rows);
}
