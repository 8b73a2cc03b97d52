/**
 * What every solver of the Liouville equation measures. Each has pieces of the density, a Hermitian matrix at a point of
 * phase space, and every result is linear in them.
 */

import * as z from "zod";
import { mustBe } from "../../job/fields.js";
import { type Matrix, sandwich, sum, traceOfProduct, type Vector } from "../../kernel/algebra.js";
import { realPart } from "../../kernel/complex-algebra.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { type Real, select } from "../../kernel/values.js";
import { diagonalise } from "../../models/electronic/surfaces.js";
import { potentialAt } from "../../models/model.js";
import { type Nuclei, System } from "../../models/nuclear/system.js";
import { total } from "../../numerics/arrays.js";
import { coordinateAxis, PART_AXIS, stateAxis } from "../axes.js";
import type { Job } from "../method.js";
import type { Observable } from "../trajectories/dynamics.js";
import { matrixDeclaration, phaseSpaceMatrix } from "./formulas.js";
import { type Hermitian, unpack, upperTriangle } from "./hermitian.js";

export const readoutOptions = {
  observables: z
    .record(z.string(), matrixDeclaration, { error: mustBe("a map of names, such as { sz: [[1, 0], [0, -1]] }") })
    .optional()
    .describe("More to measure: names for formulas or diabatic matrices of them, with p_x the momentum of x"),
};

type ReadoutJob = Job<z.output<z.ZodObject<typeof readoutOptions>>>;

export interface Piece {
  readonly position: Vector;
  readonly momentum: Vector;
  /** In the diabatic basis. */
  readonly density: Hermitian;
}

export interface PieceView extends Piece {
  readonly adiabatic: Vector;
  readonly meanEnergy: Real;
}

const diagonalOf = (density: Hermitian): Real[] => density.map((row, n) => row[n].re);
export const traceOf = (density: Hermitian): Real => sum(diagonalOf(density));
const expectation = (density: Hermitian, operator: Matrix): Real => traceOfProduct(realPart(density), operator);

export function viewOf(system: System, nuclei: Nuclei, density: Hermitian): PieceView {
  const { position, momentum } = nuclei;
  const { common, matrix } = potentialAt(system.model, position);
  const { kinetic, springs } = system.energies(nuclei);
  return {
    position,
    momentum,
    density,
    adiabatic: diagonalise(matrix).vectors.map((vector) => sandwich(vector, realPart(density), vector)),
    meanEnergy: traceOf(density).mul(kinetic.add(springs).add(common)).add(expectation(density, matrix)),
  };
}

/** The diabatic populations and coherences come first. */
export function matrixObservables({ model, options }: ReadoutJob): Observable<Piece>[] {
  const pairs = upperTriangle(model.states).filter(([m, n]) => m < n);
  const own = Object.entries(options.observables ?? {});
  const operators = own.map(([name, written]) => phaseSpaceMatrix(written, model, ["method", "observables", name]));
  return [
    { name: "diabatic-population", axes: [stateAxis(model)], measure: ({ density }) => diagonalOf(density) },
    {
      name: "diabatic-coherence",
      axes: [{ name: "states", values: pairs.map((pair) => pair.join(" ")) }, PART_AXIS],
      measure: ({ density }) => pairs.flatMap(([m, n]) => [density[m][n].re, density[m][n].im]),
    },
    { name: "trace", axes: [], measure: ({ density }) => [traceOf(density)] },
    {
      name: "observable",
      axes: [{ name: "name", values: own.map(([name]) => name) }],
      measure: ({ position, momentum, density }) => operators.map((at) => expectation(density, at(position, momentum))),
    },
  ];
}

export function pieceObservables(job: ReadoutJob): Observable<PieceView>[] {
  const { model } = job;
  const moment = (key: "position" | "momentum", isSquared: boolean): Observable<PieceView> => ({
    name: isSquared ? `${key}-squared` : key,
    axes: [coordinateAxis(model)],
    measure: (piece) =>
      model.coordinates.map((_, k) => traceOf(piece.density).mul(isSquared ? piece[key][k].square() : piece[key][k])),
  });
  const beyond = (name: string, sign: number): Observable<PieceView> => ({
    name,
    axes: [stateAxis(model)],
    final: true,
    measure: ({ position: [x], adiabatic }) =>
      adiabatic.map((share) => share.mul(select(x.equals(0), 0.5, x.mul(sign).greaterThan(0).toReal()))),
  });
  return [
    ...matrixObservables(job),
    { name: "adiabatic-population", axes: [stateAxis(model)], measure: ({ adiabatic }) => adiabatic },
    ...[false, true].flatMap((isSquared) => [moment("position", isSquared), moment("momentum", isSquared)]),
    { name: "energy", axes: [], measure: ({ meanEnergy }) => [meanEnergy] },
    ...(model.coordinates.length > 0 ? [beyond("transmission", 1), beyond("reflection", -1)] : []),
  ];
}

/** The nuclei of a model with one coordinate and no bath. */
export const pointAt = (position: Real, momentum: Real): Nuclei => ({
  position: [position],
  momentum: [momentum],
  owed: [],
});

/** For one coordinate. Takes columns of positions, momenta and packed matrices, and adds up `pieceObservables`. */
export function compileSums(job: ReadoutJob): (pieces: readonly Float64Array[]) => number[] {
  const { model } = job;
  const observables = pieceObservables(job);
  const measure = compilePointwise(2 + model.states * model.states, ([position, momentum, ...packed]) => {
    const view = viewOf(new System(model), pointAt(position, momentum), unpack(packed));
    return observables.flatMap((observable) => observable.measure(view));
  });
  return (pieces) => measure(pieces).map(total);
}
