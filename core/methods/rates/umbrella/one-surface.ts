/** A model on one adiabatic surface, as ring polymers: the system of `free-energy` and `rpmd-rate`. */

import type * as z from "zod";
import type { Job } from "../../../dynamics/method.js";
import { checkState, thermalBeta } from "../../../dynamics/options.js";
import { rangeDeclaration } from "../../../dynamics/ranges.js";
import { checkStep, perCoordinate } from "../../../dynamics/rings/checks.js";
import type { Kind } from "../../../dynamics/rings/group.js";
import { degreesOfFreedom, type Mechanics, type ThermalSystem } from "../../../dynamics/rings/mechanics.js";
import { kindsOf, RingNuclei } from "../../../dynamics/rings/nuclei.js";
import { layKinkPair } from "../../../dynamics/rings/placement.js";
import { meanOverSlices } from "../../../dynamics/rings/slices.js";
import {
  buildVariable,
  dependenciesOf,
  parseVariable,
  type VariableFormula,
} from "../../../dynamics/rings/variable-formulas.js";
import { operationsPerForce } from "../../../dynamics/trajectories/start.js";
import { math } from "../../../formulas/math.js";
import { JobError, type Path } from "../../../job/errors.js";
import { choice, integer, list, namesTo, quantity, refinable, section, text } from "../../../job/fields.js";
import { sum, type Vector } from "../../../kernel/algebra.js";
import type { Real } from "../../../kernel/values.js";
import { placeOfCoordinate } from "../../../models/coordinates.js";
import { SmallSurfaces } from "../../../models/electronic/surfaces.js";
import type { Model } from "../../../models/model.js";
import { LocalPotential } from "../../../models/potential/potential.js";
import { WATER_TERMS, WaterBox, waterOperations } from "../water/box.js";
import { layOnLattice } from "../water/lattice.js";
import { waterKind } from "../water/molecules.js";
import { MAX_BEADS, oneOrMany, type SamplingOptions, solverKeys, windowsDeclaration } from "./options.js";

/** Chains start this far from the given position, so that none sits where a gradient vanishes. */
const JITTER = 1e-3;

const beads = integer(1, MAX_BEADS);

export const oneSurfaceKeys = {
  variable: text().describe("A formula of the centroids. mean(formula) is an average over the beads"),
  "second-variable": text().optional().describe("For windows in two variables"),
  windows: oneOrMany(choice(["auto"]), windowsDeclaration).describe(
    "Sets of harmonic windows, or auto to have them placed",
  ),
  beads: refinable("double", oneOrMany(beads, namesTo(beads, "{ q: 1024 }")))
    .default(1)
    .describe("One count for all, or a map from coordinates, the rest being classical"),
  "bath-beads": refinable("double", beads).optional().describe("By default as beads if that is one count, and else 1"),
  state: integer(0).default(0).describe("The adiabatic surface, for a model of several states"),
  kink: section("a key of kink", {
    coordinate: text().describe("The ring that spans two wells"),
    from: quantity("length").describe("One well"),
    to: quantity("length").describe("The other"),
  })
    .optional()
    .describe("Starts each chain with as many beads in the second well as give the variable its value"),
  profile: list(rangeDeclaration(2, 1000))
    .optional()
    .describe("Where the free energy is reported, for each variable; by default at and between the centres"),
  ...solverKeys,
};

type Options = z.output<z.ZodObject<typeof oneSurfaceKeys>> & {
  readonly sampling: SamplingOptions;
  readonly friction?: number | Record<string, number> | undefined;
};

export function variableOf(formula: string, model: Model, path: Path): VariableFormula {
  return parseVariable(formula, model, path, model.solvent ? WATER_TERMS : []);
}

function ringsOf({ model, options }: Job<Options>, beta: number, samplingStep: number): Kind[] {
  const counts = perCoordinate(options.beads, model, ["method", "beads"]).map((count) => count ?? 1);
  const masses = perCoordinate(options.sampling.masses, model, ["method", "sampling", "masses"]);
  const frictions = perCoordinate(options.friction, model, ["method", "friction"]);
  const bathBeads = options["bath-beads"] ?? (typeof options.beads === "number" ? options.beads : 1);
  const sorted = [...counts, ...model.baths.map(() => bathBeads)].sort((a, b) => a - b);
  if (sorted.some((count, k) => k > 0 && count % sorted[k - 1] !== 0)) {
    throw new JobError(
      ["method", "beads"],
      `has rings of ${[...new Set(sorted)].join(" and ")} beads. Make each count divide the next larger one.`,
    );
  }
  if (model.solvent && new Set(counts).size > 1)
    throw new JobError(["method", "beads"], "differs between the coordinates of the electron. Give one count.");
  const named = counts.map((count, k) => ({ beads: count, samplingMass: masses[k], friction: frictions[k] }));
  return [
    ...kindsOf(model, beta, { named, bathBeads, samplingStep }),
    ...(model.solvent ? [waterKind(model.solvent.molecules)] : []),
  ];
}

function kinkedRing({ kink }: Options, { coordinates }: Model, kinds: readonly Kind[]): number | undefined {
  if (!kink) return undefined;
  const names = coordinates.map(({ name }) => name);
  const path = ["method", "kink", "coordinate"];
  const ring = placeOfCoordinate(names, kink.coordinate, path);
  if (kinds[ring].beads === 1)
    throw new JobError(path, "has one bead, which cannot span two wells. Raise method.beads.");
  return ring;
}

/** The energy of diabatic state 0, and then the force on each argument of the potential. */
export function onFirstDiabat(model: Model, position: Vector): Vector {
  const potential = new LocalPotential(model, position);
  const energy = potential.common.add(potential.matrix[0][0]);
  return [energy, ...potential.gradientOf(energy).map((slope) => slope.neg())];
}

function energyAndForce(model: Model, state: number, position: Vector): Vector {
  if (model.states === 1) return onFirstDiabat(model, position);
  const surfaces = new SmallSurfaces(model, position);
  return [surfaces.energy(state), ...surfaces.force(state)];
}

/** `recorded` is what each sample holds besides the variables. */
export function oneSurface(
  job: Job<Options>,
  samplingStep: number,
  recorded: readonly VariableFormula[] = [],
): ThermalSystem & { variables: number } {
  const { spec, model, options } = job;
  const beta = thermalBeta(job);
  checkState(model, options.state, ["method", "state"]);
  const formulas = (["variable", "second-variable"] as const).flatMap((key) => {
    const written = options[key];
    const formula = written === undefined ? undefined : variableOf(written, model, ["method", key]);
    if (formula && dependenciesOf(formula, model).length === 0)
      throw new JobError(["method", key], "depends on no coordinate. Write a formula of the coordinates.");
    return formula ?? [];
  });
  const kinds = ringsOf(job, beta, samplingStep);
  const kinked = kinkedRing(options, model, kinds);
  const origin = model.coordinates.map((_, k) => spec.initial?.position?.[k] ?? 0);
  const slices = Math.max(...kinds.map((kind) => kind.beads));

  function build(): Mechanics {
    const nuclei = new RingNuclei(model, kinds, beta);
    const box = model.solvent && new WaterBox(model.solvent, nuclei.named, beta);
    const terms = box?.terms();
    const [variables, observables] = [formulas, recorded].map((some) =>
      some.map((formula) => buildVariable(formula, model, nuclei.named, terms)),
    );
    const formulaForces = (): Real =>
      nuclei.forces((store) =>
        meanOverSlices(nuclei.arguments, (position) => energyAndForce(model, options.state, position), store),
      );
    return {
      groups: [...nuclei.groups, ...(box?.water.groups ?? [])],
      variables,
      rigid: box?.water,
      cheap: box && { groups: nuclei.groups, forces: formulaForces },
      forces: () => formulaForces().add(sum(Object.values(box?.forces() ?? {}))),
      place([target], random) {
        const noise = model.coordinates.map(() => random.normalPair()[0]);
        nuclei.collapse(math("origin + JITTER * noise", { origin, JITTER, noise }));
        if (box && model.solvent) layOnLattice(box.water, model.solvent, random);
        if (kinked === undefined || !options.kink) return false;
        layKinkPair(nuclei.named[kinked], options.kink, variables[0], target);
        return true;
      },
      redraw: (random) => nuclei.redraw(random),
      observe: () => observables.map((observable) => observable.measure()),
    };
  }

  const operationsPerStep =
    0.5 * slices * operationsPerForce({ ...model, baths: [] }) +
    16 * degreesOfFreedom({ kinds }) +
    (model.solvent ? waterOperations(model.solvent, slices) : 0);
  const system = { beta, kinds, operationsPerStep, observed: recorded.length, variables: formulas.length, build };
  checkStep(system, model, "sampling", samplingStep);
  return system;
}
