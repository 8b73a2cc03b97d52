/** Symbolic functions together with their gradients and Hessians. */
import { squareMatrix, type Vector } from "../kernel/algebra.js";
import { derivativeBy, independent } from "../kernel/derivative.js";
import { compilePointwise, type Pointwise } from "../kernel/pointwise.js";
import type { Real } from "../kernel/values.js";
import type { Surface } from "../numerics/stationary.js";

/** Compiling the Hessian of more variables takes too long. */
export const MAX_VARIABLES = 40;

/** The outputs are the value, the gradient, and the Hessian row by row. Inputs after the variables are parameters. */
export function compileExpansion(variables: number, body: (inputs: Real[]) => Real, parameters = 0): Pointwise {
  return compilePointwise(variables + parameters, (inputs) => {
    const position = inputs.map(independent);
    const slopes = position.slice(0, variables).map(derivativeBy);
    const value = body(position);
    const gradient = slopes.map((slope) => slope(value));
    const hessian = squareMatrix(variables, (m, n) => slopes[Math.max(m, n)](gradient[Math.min(m, n)]));
    return [value, ...gradient, ...hessian.flat()];
  });
}

/** The same, one point at a time. */
export function surfaceOf(expand: Pointwise, parameters: readonly number[] = []): Surface {
  return (position) => {
    const { length } = position;
    const outputs = expand([...position, ...parameters].map((x) => [x]));
    return {
      position,
      value: outputs[0][0],
      gradient: position.map((_, k) => outputs[1 + k][0]),
      hessian: squareMatrix(length, (m, n) => outputs[1 + (m + 1) * length + n][0]),
    };
  };
}

/** The value of a function, and then its derivative by each argument. */
export function withGradient(compute: (values: Vector) => Real, values: Vector): Real[] {
  const free = values.map(independent);
  const value = compute(free);
  return [value, ...free.map((each) => derivativeBy(each)(value))];
}
