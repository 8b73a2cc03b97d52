/**
 * Steps of a flow, each lane with a clock of its own. A step of no length only evaluates the flow, so that is how a
 * trajectory begins. The force on a bead depends on the mapping variables, so there is no splitting into kicks and
 * drifts for a Verlet step.
 */
import { math } from "../../../formulas/math.js";
import { dot } from "../../../kernel/algebra.js";
import { forEach, onlyWhere, repeat, when } from "../../../kernel/control.js";
import { LaneArray } from "../../../kernel/memory.js";
import { type Index, type Mask, mask, type Real, real, select } from "../../../kernel/values.js";
import type { Flow } from "./flow.js";

/** The weights of the earlier rates in the point of each stage. The last point is the end of the step. */
type Tableau = readonly (readonly number[])[];

const DORMAND_PRINCE: Tableau = [
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
/** The step of fifth order less that of fourth. */
const DORMAND_PRINCE_ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];
const RUNGE_KUTTA: Tableau = [[1 / 2], [0, 1 / 2], [0, 0, 1], [1 / 6, 1 / 3, 1 / 3, 1 / 6]];
/** Predict and correct, from the rates at the last four points, oldest first. */
const ADAMS: Tableau = [
  [-9 / 24, 37 / 24, -59 / 24, 55 / 24],
  [0, 1 / 24, -5 / 24, 19 / 24, 9 / 24],
];
/** A step that has shrunk below this share of time.step with no finite error has met a hole in the potential. */
const SHORTEST = 1e-12;

/** Times are counted in units of time.step. */
export interface Attempt {
  /** 0 if the step was refused. */
  readonly elapsed: Real;
  readonly calls: Real;
  /** Of Theta, where the trajectory now is. */
  readonly sign: Real;
  readonly isBroken: Mask;
}

export interface FlowIntegrator {
  /** Where the trajectory is. */
  readonly state: LaneArray;
  /** Forgets the last trajectory. */
  reset(): void;
  /** Tries a step of at most `remaining`, from a point at which Theta has this sign. */
  attempt(remaining: Real, sign: Real): Attempt;
}

/** The state, the rates at the last few points, and those of the stages of a step. */
class Stages {
  private readonly state: LaneArray;
  private readonly history: LaneArray[];
  private readonly rates: LaneArray;

  constructor(
    private readonly flow: Flow,
    remembered: number,
    private readonly stages: number,
  ) {
    [this.state, ...this.history] = Array.from({ length: 1 + remembered }, () => new LaneArray(flow.size));
    this.rates = new LaneArray(stages * flow.size, "scratch");
  }

  /** `memo` is the one number that the integrator keeps from step to step, and each trajectory starts it at `first`. */
  integrator(memo: LaneArray, first: number, attempt: FlowIntegrator["attempt"]): FlowIntegrator {
    const reset = (): void => {
      for (const rates of this.history) forEach(this.flow.size, (k) => rates.set(k, 0));
      memo.set(0, first);
    };
    return { state: this.state, reset, attempt };
  }

  /** The weights start at the last `remembered` rates. The stages share one copy of the flow's code. Returns the last sign. */
  run(tableau: Tableau, remembered: number, step: Real): Real {
    const { flow } = this;
    return repeat(tableau.length, real(0), (_, stage) => {
      for (const [row, weights] of tableau.entries()) {
        const advance = (k: Index): Real => this.state.get(k).add(this.combine(weights, remembered, k).mul(step));
        onlyWhere(stage.toReal().equals(row), () => forEach(flow.size, (k) => flow.point.set(k, advance(k))));
      }
      return flow.evaluate(this.rates, stage.mul(flow.size));
    });
  }

  combine(weights: readonly number[], remembered: number, k: Index): Real {
    const earlier = this.history.slice(-remembered).map((rates) => rates.get(k));
    const own = Array.from({ length: this.stages }, (_, stage) => this.rates.get(k.add(stage * this.flow.size)));
    return dot([...earlier, ...own].slice(0, weights.length), weights);
  }

  /** Moves to the point of the last stage. */
  accept({ length }: Tableau): void {
    const { flow, history } = this;
    forEach(flow.size, (k) => {
      this.state.set(k, flow.point.get(k));
      for (const [age, rates] of history.entries()) {
        rates.set(k, history[age + 1]?.get(k) ?? this.rates.get(k.add((length - 1) * flow.size)));
      }
    });
  }
}

/** Dormand and Prince's pair. It refuses a step whose error is too long, or that crosses a node of Theta, as no true path does. */
export function adaptive(flow: Flow, dt: number, tolerance: number): FlowIntegrator {
  const stages = new Stages(flow, 1, DORMAND_PRINCE.length);
  const planned = new LaneArray(1);
  return stages.integrator(planned, 1, (remaining, sign) => {
    const plan = planned.get(0);
    const step = plan.min(remaining);
    const lastSign = stages.run(DORMAND_PRINCE, 1, step.mul(dt));
    const squares = repeat(flow.size, real(0), (sum, k) =>
      sum.add(stages.combine(DORMAND_PRINCE_ERROR, 1, k).square()),
    );
    const error = math("sqrt(squares) * (step * (dt / tolerance))", { squares, step, dt, tolerance });
    const isLost = error.isFinite().not();
    const hasCrossed = lastSign.equals(sign).not().and(step.greaterThan(0));
    const isTaken = error.atMost(1).and(hasCrossed.not());
    onlyWhere(isTaken, () => stages.accept(DORMAND_PRINCE));
    const growth = math("min(max(0.9 * exp(log(error) * (-1 / 5)), 0.2), 5)", { error });
    const next = step.mul(select(isLost.or(hasCrossed), 0.2, growth));
    // A step that was cut short by an output time says nothing against a longer one.
    planned.set(0, select(isTaken.and(step.lessThan(plan)), plan, next));
    return {
      elapsed: select(isTaken, step, 0),
      calls: real(DORMAND_PRINCE.length),
      sign: select(isTaken, lastSign, sign),
      isBroken: isLost.and(step.lessThan(SHORTEST)),
    };
  });
}

/** Fourth-order Adams-Bashforth-Moulton steps of fixed length, after three of Runge and Kutta. */
export function adamsBashforthMoulton(flow: Flow, dt: number): FlowIntegrator {
  const remembered = ADAMS[0].length;
  const stages = new Stages(flow, remembered, RUNGE_KUTTA.length);
  const known = new LaneArray(1);
  return stages.integrator(known, 0, (remaining, sign) => {
    const [step, isStarting] = [remaining.min(1), known.get(0).lessThan(remembered)];
    const take = (tableau: Tableau, history: number) => (): Real => {
      const lastSign = stages.run(tableau, history, step.mul(dt));
      stages.accept(tableau);
      return lastSign;
    };
    const lastSign = when(isStarting.not(), when(isStarting, sign, take(RUNGE_KUTTA, 1)), take(ADAMS, remembered));
    known.set(0, known.get(0).add(1));
    return {
      elapsed: step,
      calls: select(isStarting, RUNGE_KUTTA.length, ADAMS.length),
      sign: lastSign,
      isBroken: mask(false),
    };
  });
}
