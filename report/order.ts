/** The order in which results are shown: first what the job was run for. */
import { valueAt } from "../core/job/paths.js";
import { descriptionOf } from "../core/study/document.js";
import type { FlatDocument, FlatResult } from "../core/study/flat.js";
import { methodOf } from "./dimensions.js";
import { isInTime } from "./table.js";

export type Tier = "lead" | "more" | "diagnostic";

/** Methods give these whatever the job asks, so they lead only where they are the point of it. */
const ROUTINE = new Set([
  ...["adiabatic-population", "diabatic-population", "diabatic-coherence", "adiabatic-coherence"],
  ...["position", "momentum", "position-squared", "momentum-squared", "squared-position", "squared-momentum"],
  ...["energy", "kinetic-energy", "transmission", "reflection"],
]);
/** A longer axis is that of a profile. */
const MOST_LABELS = 9;
export const CROSSING = /^(transmission|reflection)$/;

const coverage = ({ points }: FlatResult): number => points.filter(Boolean).length;

/** Over time, and of more than one state. */
const showsTransfer = ({ points }: FlatResult): boolean =>
  points.some((point) => point && isInTime(point) && point.axes[1]?.values.length > 1);

/** The rate, or the populations in the basis of the start. Of a scan, those that the most methods give. */
function firstOf({ results }: FlatDocument, start: unknown): string | undefined {
  if (results.rate) return "rate";
  const bases = valueAt(start, ["adiabatic"]) === undefined ? ["diabatic", "adiabatic"] : ["adiabatic", "diabatic"];
  const names = [...bases, "level"].map((basis) => `${basis}-population`);
  const given = names.filter((name) => results[name] && showsTransfer(results[name]));
  return given.sort((a, b) => coverage(results[b]) - coverage(results[a]))[0];
}

/** `jobs` are those of the points, and `compared` names the results that have reference data. */
export function orderOf(
  document: FlatDocument,
  jobs: readonly unknown[],
  compared: readonly string[],
): [string, Tier][] {
  const { results } = document;
  const names = Object.keys(results);
  const answers = names.filter((name) => descriptionOf(name, results[name]).role === "answer");
  // A packet that is sent towards something, and no bound molecule.
  const isScattering = jobs.some(
    (job) => valueAt(job, ["divide"]) !== undefined || Boolean(valueAt(job, ["initial", "momentum", 0])),
  );
  const first = firstOf(document, valueAt(jobs[0], ["initial", "state"])) ?? answers[0];
  const own = answers.filter(
    (name) => compared.includes(name) || name === "observable" || /^(distribution|lifetime)-/.test(name),
  );
  const methods = jobs.map(methodOf);
  function isLesser(name: string): boolean {
    const { points, headline } = results[name];
    if (jobs.length === 1 || headline) return false;
    // A scan draws every single number as a curve, and these would crowd out the answer.
    const isCurve = points.some(
      (point) => point && (isInTime(point) || point.axes.some(({ values }) => values.length > MOST_LABELS)),
    );
    const givers = new Set(methods.filter((_, point) => points[point]));
    return !isCurve || givers.size < Math.min(2, new Set(methods).size);
  }
  const others = answers.filter((name) => (CROSSING.test(name) ? isScattering : !ROUTINE.has(name) && !isLesser(name)));
  const tiers = new Map<string, Tier>([first ?? [], own, others].flat().map((name) => [name, "lead"]));
  // What crosses a point means little for a packet that was sent nowhere.
  for (const name of answers) if (!tiers.has(name) && !CROSSING.test(name)) tiers.set(name, "more");
  for (const name of names) if (!tiers.has(name)) tiers.set(name, "diagnostic");
  return [...tiers];
}
