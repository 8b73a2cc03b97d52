/** The geometry of a transfer between two diabatic states: their minima, and the lowest point at which they cross. */
import { squareMatrix } from "../../../kernel/algebra.js";
import {
  displaced,
  type Expansion,
  isFiniteAt,
  type Surface,
  scalarProduct,
  solveHessian,
  stationaryPoint,
} from "../../../numerics/stationary.js";
import { refuse } from "./obstacles.js";

export interface StatePair {
  readonly reactant: Surface;
  readonly product: Surface;
  readonly coupling: Surface;
}

export interface Crossing {
  readonly position: readonly number[];
  /** Above the reactant's minimum. */
  readonly height: number;
  /** The gradient of the product's energy less the reactant's. */
  readonly normal: readonly number[];
}

export interface Transfer {
  readonly pair: StatePair;
  readonly reactant: Expansion;
  readonly product: Expansion;
  /** From the reactant's minimum to the product's. */
  readonly displacement: readonly number[];
  /** What the product gains by relaxing from the reactant's minimum to its own. */
  readonly reorganisation: number;
  readonly drivingForce: number;
  readonly crossing: Crossing | undefined;
  /** At the crossing; without one, at the reactant's minimum. */
  readonly coupling: Expansion;
}

/** Newton's method on the reactant's energy plus a multiplier times the gap. */
function lowestCrossing(pair: StatePair, minimum: Expansion, scale: number): Crossing | undefined {
  let [position, multiplier] = [minimum.position, 0];
  for (let round = 0; round < 100; round++) {
    const [a, b] = [pair.reactant(position), pair.product(position)];
    if (!isFiniteAt(a) || !isFiniteAt(b)) return undefined;
    const normal = displaced(b.gradient, -1, a.gradient);
    const gap = b.value - a.value;
    const hessian = squareMatrix(
      normal.length,
      (m, n) => a.hessian[m][n] + multiplier * (b.hessian[m][n] - a.hessian[m][n]),
    );
    const [downhill, across] = [a.gradient, normal].map((force) => solveHessian({ hessian }, force));
    multiplier = (gap - scalarProduct(normal, downhill)) / scalarProduct(normal, across);
    const step = displaced(downhill, multiplier, across);

    if (curvatureAlong(minimum, step) < 1e-16 * scale) return { position, height: a.value - minimum.value, normal };
    position = displaced(position, -1, step);
  }
  return undefined;
}

export function transferOf(pair: StatePair, start: readonly number[], beta: number): Transfer {
  const scale = 1 / beta;
  const reactant = stationaryPoint(pair.reactant, start, { scale }) ?? refuse("no-well");
  const product = stationaryPoint(pair.product, reactant.position, { scale }) ?? refuse("no-well");
  const crossing = lowestCrossing(pair, reactant, scale);
  return {
    pair,
    reactant,
    product,
    displacement: displaced(product.position, -1, reactant.position),
    reorganisation: pair.product(reactant.position).value - product.value,
    drivingForce: reactant.value - product.value,
    crossing,
    coupling: pair.coupling((crossing ?? reactant).position),
  };
}

/** The variance, in the reactant's well, of a linear function with this gradient. */
export function thermalVariance({ reactant }: Transfer, gradient: readonly number[], beta: number): number {
  return scalarProduct(gradient, solveHessian(reactant, gradient)) / beta;
}

/** The same transfer, for a theory that divides by the reorganisation energy. */
export function shifted(transfer: Transfer, beta: number): Transfer {
  return beta * transfer.reorganisation > 1e-9 ? transfer : refuse("no-shift");
}

/** The factor that every golden rule has. */
export const goldenFactor = ({ coupling: { value } }: Transfer): number => 2 * Math.PI * value * value;

/** The second derivative along a direction, times the squared length of that. */
export function curvatureAlong({ hessian }: Expansion, direction: readonly number[]): number {
  const image = hessian.map((row) => scalarProduct(row, direction));
  return scalarProduct(image, direction);
}
