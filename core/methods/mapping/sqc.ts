/** The symmetrical quasi-classical model with triangle windows. The amplitude c is z / sqrt(2), so |c|^2 is the action. */

import type * as z from "zod";
import { timeAxis } from "../../dynamics/axes.js";
import { randomPhase } from "../../dynamics/mapping/sampling.js";
import type { Job } from "../../dynamics/method.js";
import type { Observable } from "../../dynamics/observables.js";
import { densityObservables, ENERGY, trajectoryObservables } from "../../dynamics/observables.js";
import { diagnostic, isWanted } from "../../dynamics/results.js";
import type { Derived, Dynamics } from "../../dynamics/trajectories/dynamics.js";
import { ensembleMethod, ensembleOptions } from "../../dynamics/trajectories/ensemble.js";
import { overTrace } from "../../dynamics/trajectories/weights.js";
import type { Outcome } from "../../estimators/result.js";
import { math } from "../../formulas/math.js";
import { brief } from "../../job/errors.js";
import { choice, section } from "../../job/fields.js";
import type { OperatorSpec } from "../../job/measurements.js";
import { timeGridOf } from "../../job/schema.js";
import type { Vector } from "../../kernel/algebra.js";
import { diagonalOf, entryOf, matrixView, sum, transform } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { diagonalMatrix, innerProduct } from "../../kernel/complex-algebra.js";
import type { Hermitian } from "../../kernel/hermitian.js";
import { zip } from "../../kernel/lists.js";
import { isLong } from "../../kernel/long-list.js";
import type { RandomStream } from "../../kernel/random.js";
import { select } from "../../kernel/values.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";
import { densityOf, squaredModuli } from "../../models/electronic/basis.js";
import type { Surfaces } from "../../models/electronic/surfaces.js";
import { MAX_STATES } from "../../models/model.js";
import { LINEARISED_TAKES } from "./linearised.js";
import type { Estimator, VectorState, VectorView } from "./vectors.js";
import { diabaticStart, onState, vectorDynamics } from "./vectors.js";

export const WINDOWED = "windowed-fraction";

/** Below this share, the populations rest on so few trajectories that the user is told. */
const FEW_WINDOWED = 0.1;

const options = section("an option of sqc", {
  "zero-point": choice(["adjusted", "fixed"])
    .default("adjusted")
    .describe("Chosen for each trajectory so that its first force is that of the initial state, or 1/3 for all"),
  ...ensembleOptions,
});

type SqcJob = Job<z.output<typeof options>>;
type View = VectorView<undefined>;

/** 1 on the diagonal for the state whose window holds the trajectory, if any does: its action is at least 1, and no other is. */
function windowsOf(amplitudes: Amplitudes): Hermitian {
  const isHigh = math("if(actions < 1, 0, 1)", { actions: squaredModuli(amplitudes) });
  const count = sum(isHigh);
  return diagonalMatrix(zip([isHigh], (own) => new Complex(select(count.equals(1), own, 0))));
}

function adiabaticOf(density: Hermitian, { adiabats: { basis } }: Surfaces): Vector {
  return zip([basis.rows], (state) => innerProduct(state, transform(density, state)).re);
}

/** Uniform in the triangle window of the state that `isStart` marks with 1. */
function drawInWindow(isStart: Vector, random: RandomStream): Amplitudes {
  const s = random.uniform().sqrt();
  return zip([isStart], (own) => {
    const action = math("if(own > 0, 2 - s, s * u)", { own, s, u: random.uniform() });
    return randomPhase(random).scale(action.sqrt());
  });
}

export const windowEstimator = (start: number, isAdjusted: boolean, draw = drawInWindow): Estimator<undefined> => ({
  vectors: 1,
  draw({ system: { model }, random }) {
    const isStart = onState(model, start);
    const c = draw(isStart, random);
    const zeroPoint = math("actions - isStart", { actions: squaredModuli(c), isStart });
    return { driving: [c], carried: [], own: undefined, ...(isAdjusted && { zeroPoint }) };
  },
  density: ({ driving: [c] }) => windowsOf(c),
  adiabatic: ({ driving: [c] }, surfaces) => adiabaticOf(windowsOf(c), surfaces),
});

/** Windows count populations alone. Over the first window c c^+ has the mean |k><k| + 1/3, so it gives the coherences with no weight. */
function coherentPart(seen: View): View {
  const [c] = seen.vectors.driving;
  const pure = densityOf(c);
  const diagonal = diagonalMatrix(diagonalOf(pure));
  const density = matrixView(c.length, isLong(c), (m, n) => entryOf(pure, m, n).sub(entryOf(diagonal, m, n)));
  const adiabatic = seen.adiabatic.length > 0 ? adiabaticOf(density, seen.surfaces) : [];
  return { ...seen, density, adiabatic, isTerm: true };
}

const windowed = (each: Observable<View>): Observable<View> => ({ ...overTrace(each, WINDOWED), over: WINDOWED });

const PART = "part: ";

/** A result that needs both populations and coherences is the sum of a ratio and a plain mean. */
function inTwoParts(job: SqcJob, each: Observable<View>): { parts: Observable<View>[]; sum: Derived } {
  const { optional: _, ...always } = each;
  const parts = [
    { ...windowed(always), name: `${PART}windowed ${each.name}` },
    { ...always, name: `${PART}coherent ${each.name}`, measure: (seen: View) => each.measure(coherentPart(seen)) },
  ];
  const axes = each.final ? each.axes : [timeAxis(timeGridOf(job.spec)), ...each.axes];
  const compute = (ratios: number[], coherent: number[]): number[] => ratios.map((part, k) => part + coherent[k]);
  return { parts, sum: { name: each.name, axes, from: parts.map(({ name }) => name), compute } };
}

function finish({ results, warnings }: Outcome, counted: number): Outcome {
  const least = results[WINDOWED].mean.reduce((a, b) => Math.min(a, b));
  const few = `At one time only ${brief(100 * least, 2)}% of the trajectories, ${Math.round(least * counted)} of them, lie in a window, and the populations rest on those. The share falls as states are added.`;
  return {
    results: Object.fromEntries(Object.entries(results).filter(([name]) => !name.startsWith(PART))),
    warnings: least < FEW_WINDOWED ? [...warnings, few] : warnings,
  };
}

export function sqcDynamics(job: SqcJob, estimator: Estimator<undefined>): Dynamics<VectorState<undefined>, View> {
  const isOffDiagonal = (operator: OperatorSpec): boolean =>
    Array.isArray(operator) &&
    operator.some((row, m) => row.some((entry: unknown, n: number) => m !== n && entry !== 0));
  const mixed = ["adiabatic-population", "spin-free-population", "transmission", "reflection"];
  if (Object.values(job.spec.observables ?? {}).some(isOffDiagonal)) mixed.push("observable");
  const all = trajectoryObservables(job, { supplementaryCoherence: false });
  const sums = all
    .filter(({ name, optional }) => mixed.includes(name) && isWanted(job, name, optional === "costly"))
    .map((each) => inTwoParts(job, each));
  const single = all
    .filter(({ name }) => !mixed.includes(name))
    .map((each): Observable<View> => {
      if (each.name === "diabatic-coherence") return { ...each, measure: (seen) => each.measure(coherentPart(seen)) };
      return each.name === ENERGY.name ? each : windowed(each);
    });
  const fraction = { ...densityObservables(job).trace, name: WINDOWED };
  const observables = [...single, ...sums.flatMap(({ parts }) => parts), fraction];
  return { ...vectorDynamics(job, estimator, observables), derived: sums.map(({ sum }) => sum), finish };
}

export const sqc = ensembleMethod(
  {
    name: "sqc",
    summary:
      "Symmetrical quasi-classical mapping dynamics with triangle windows, whose populations stay between 0 and 1",
    citation: "S. J. Cotton and W. H. Miller, J. Chem. Phys. 145, 144108 (2016) and 150, 194110 (2019)",
    options,
    takes: { ...LINEARISED_TAKES, states: { least: 2, most: MAX_STATES } },
    results: { [WINDOWED]: diagnostic("Share of trajectories in a window", {}, "linear") },
  },
  (job) =>
    sqcDynamics(job, windowEstimator(diabaticStart(job, "for its windows"), job.options["zero-point"] === "adjusted")),
);
