/** The classical golden rule (Kretchmer and Miller 2016, Eq. 19), by quadrature over the seam and over the reactant. */
import { exp } from "../../../kernel/elementary/exponential.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import { log } from "../../../kernel/scalar.js";
import type { Real } from "../../../kernel/values.js";
import { total } from "../../../numerics/arrays.js";
import { denseEigensystem } from "../../../numerics/dense-eigen.js";
import { bisect } from "../../../numerics/quadrature.js";
import { displaced, modesOf, scalarProduct } from "../../../numerics/stationary.js";
import { MOST_AT_REACH, THERMAL_REACH } from "./classical-transfer.js";
import { refuse } from "./obstacles.js";
import type { Transfer } from "./transfer.js";

/** Directions that are each one thermal width of the reactant long, of which the first crosses the seam. */
function thermalAxes({ reactant }: Transfer, normal: readonly number[], beta: number): number[][] {
  const { values, vectors } = modesOf(reactant);
  const widths = vectors.map((mode, k) => [...mode].map((part) => part / Math.sqrt(beta * values[k])));
  const slopes = widths.map((width) => scalarProduct(width, normal));
  const turned = denseEigensystem(slopes.length, (m, n) => slopes[m] * slopes[n]).vectors.toReversed();
  const zero = normal.map(() => 0);
  return turned.map((mixture) => widths.reduce((axis, width, k) => displaced(axis, mixture[k], width), zero));
}

/** Returns ln k. `energies` gives those of the reactant and the product, and their coupling. */
export function classicalGoldenRule(transfer: Transfer, beta: number, energies: (position: Real[]) => Real[]): number {
  const { reactant } = transfer;
  if (reactant.position.length > 3) refuse("many-variables");
  const crossing = transfer.crossing ?? refuse("no-crossing");
  const [across, ...along] = thermalAxes(transfer, crossing.normal, beta);
  const step = along.length < 2 ? 1 / 4 : 1 / 2;
  const offsets = Array.from({ length: (2 * THERMAL_REACH) / step + 1 }, (_, k) => k * step - THERMAL_REACH);
  const evaluate = compilePointwise(across.length, (position) => {
    const [first, second, coupling] = energies(position);
    const boltzmann = (floor: number): Real => exp(first.sub(floor).mul(-beta));
    const flux = boltzmann(reactant.value + crossing.height).mul(coupling.square());
    return [boltzmann(reactant.value), second.sub(first), flux];
  });
  const onLine = (start: readonly number[], places: readonly number[]): Float64Array[] =>
    evaluate(start.map((x, k) => places.map((place) => x + place * across[k])));

  /** Adds up a quantity over parallel lines about a centre. The common measure of the lines is left out. */
  function overLines(centre: readonly number[], quantity: (start: readonly number[]) => number): number {
    const lines = along.reduce(
      (starts, axis) =>
        starts.flatMap(({ start, isOuter }) =>
          offsets.map((u) => ({ start: displaced(start, u, axis), isOuter: isOuter || Math.abs(u) === THERMAL_REACH })),
        ),
      [{ start: centre, isOuter: false }],
    );
    const values = lines.map(({ start }) => quantity(start));
    const whole = total(values);
    return values.some((value, k) => lines[k].isOuter && value > MOST_AT_REACH * whole) ? refuse("unconfined") : whole;
  }

  const population = overLines(reactant.position, (start) => {
    const weights = onLine(start, offsets)[0].map((weight) => weight || 0);
    if (Math.max(weights[0], weights[weights.length - 1]) > MOST_AT_REACH) refuse("unconfined");
    return step * total(weights);
  });
  // Wells of unequal curvature cross twice, so the lines reach beyond the reactant on its far side too.
  const stretch = 1 + (2 * Math.sqrt(2 * beta * Math.max(0, crossing.height))) / THERMAL_REACH;
  const places = offsets.map((u) => (u + step / 2) * stretch);
  const flux = overLines(crossing.position, (start) => {
    const gaps = onLine(start, places)[1];
    const brackets = [...places.keys()].filter(
      (k) => gaps[k] < 0 !== gaps[k + 1] < 0 && Number.isFinite(gaps[k] + gaps[k + 1]),
    );
    const roots = brackets.map((k) =>
      bisect(places[k], places[k + 1], (u) => onLine(start, [u])[1][0] * gaps[k] > 0, 40),
    );
    return total(
      roots.map((root) => {
        const [, gap, weight] = onLine(start, [root - 1e-3, root, root + 1e-3]);
        return (weight[1] * 2e-3) / Math.abs(gap[2] - gap[0]);
      }),
    );
  });
  return log((2 * Math.PI * flux) / population) - beta * crossing.height;
}
