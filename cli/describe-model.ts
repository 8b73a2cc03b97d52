/** What `diabat check` has understood of a model, in the units that chemists would look it up in. */

import type { Job } from "../core/dynamics/method.js";
import { brief, listed, plural } from "../core/job/errors.js";
import { sizeOfUnit } from "../core/job/files.js";
import { betaOf } from "../core/job/schema.js";
import { squareMatrix } from "../core/kernel/algebra.js";
import { reorganisationEnergy } from "../core/models/bath.js";
import { initialConditions } from "../core/models/initial.js";
import { type Model, modeCount, type VibronicParts } from "../core/models/model.js";
import { excitonsDeclaration, termsOfExcitons } from "../core/models/sites.js";
import { denseEigensystem } from "../core/numerics/dense-eigen.js";
import { columns } from "./terminal.js";

const MOST_ROWS = 60;
const MOST_BATHS = 12;
/** The eigenvalues of a larger matrix would keep the user waiting. */
const MOST_DIAGONALISED = 256;

const inEv = (energy: number): string => (energy / sizeOfUnit("eV")).toFixed(4);
const inWavenumbers = (energy: number): string => brief(energy / sizeOfUnit("cm^-1"), 5);

function table([head, ...rows]: readonly string[][]): string[] {
  const shown = columns([head, ...rows.slice(0, MOST_ROWS)].map(([first, ...rest]) => [`  ${first}`, ...rest]));
  return [shown, ...(rows.length > MOST_ROWS ? [`  ... and ${rows.length - MOST_ROWS} more`] : [])];
}

/** Of the diabatic states with no spin-orbit coupling. Each has its linear terms in the wells of the uncoupled oscillators. */
function describeStates(
  { states, labels, coordinates }: Model,
  { spinFree, frequencies, multiplets, dipoles }: VibronicParts,
): string[] {
  const energies = new Array<number>(states).fill(0);
  const slopes = energies.map(() => new Map<number, number>());
  for (const { states: element, factors, re } of spinFree.filter(({ factors }) => factors.length < 2)) {
    for (const n of element ? element.filter((own, k) => k === 0 && own === element[1]) : energies.keys()) {
      if (factors.length === 0) energies[n] += re;
      else slopes[n].set(factors[0], (slopes[n].get(factors[0]) ?? 0) + re);
    }
  }
  const reorganisation = (n: number): number =>
    [...slopes[n]].reduce(
      (sum, [k, slope]) => sum + slope ** 2 / (2 * coordinates[k].mass * (frequencies?.[k] ?? 0) ** 2),
      0,
    );
  const strength = (n: number): number => {
    const elements = (dipoles ?? []).flat().filter(({ states: element }) => element?.[0] === 0 && element[1] === n);
    return (2 / 3) * (energies[n] - energies[0]) * elements.reduce((sum, { re, im = 0 }) => sum + re ** 2 + im ** 2, 0);
  };
  const rows = (multiplets ?? energies.map((_, n) => ({ label: labels?.[n] ?? "", states: [n] }))).map(
    ({ label, states: [n, ...others] }) => [
      [n, ...others].join(", "),
      label,
      inEv(energies[n]),
      ...(frequencies ? [inEv(reorganisation(n))] : []),
      ...(dipoles ? [n === 0 ? "" : strength(n).toFixed(6)] : []),
    ],
  );
  const head = [
    "state",
    "",
    "vertical energy (eV)",
    ...(frequencies ? ["reorganisation (eV)"] : []),
    ...(dipoles ? ["oscillator strength"] : []),
  ];
  return table([head, ...rows]);
}

function describeModes({ coordinates }: Model, { frequencies }: VibronicParts): string[] {
  if (!frequencies) return ["  Not every coordinate has a harmonic well, so the job must give the start."];
  return table([
    ["mode", "", "frequency (cm^-1)"],
    ...coordinates.map(({ name }, k) => [`${k}`, name, inWavenumbers(frequencies[k])]),
  ]);
}

/** Quadratic terms can undo a well, and trajectories on that state then run away. */
function describeBarriers({ coordinates }: Model, { spinFree, frequencies }: VibronicParts): string[] {
  const size = coordinates.length;
  if (!frequencies || size === 0 || size > MOST_DIAGONALISED) return [];
  const quadratic = spinFree.filter(
    ({ states: element, factors }) => factors.length === 2 && element?.[0] === element?.[1],
  );
  const changed = new Set(quadratic.flatMap(({ states: element }) => element?.[0] ?? []));
  return [...changed].flatMap((n) => {
    const hessian = squareMatrix(size, () => 0);
    for (const {
      states: element,
      factors: [j, k],
      re,
    } of quadratic) {
      if (element && element[0] !== n) continue;
      const part = re / Math.sqrt(coordinates[j].mass * coordinates[k].mass);
      hessian[j][k] += part;
      hessian[k][j] += part;
    }
    const [lowest] = denseEigensystem(size, (j, k) => hessian[j][k]).values;
    return lowest < 0
      ? `  State ${n} has the imaginary frequency ${inWavenumbers(Math.sqrt(-lowest))}i cm^-1, along which a long run may leave for good.`
      : [];
  });
}

function describeExcitons({ spec, model }: Job): string[] {
  const { data } = excitonsDeclaration.safeParse(spec.model.excitons);
  if (!data) return [];
  const elements = new Map(termsOfExcitons(data).map(({ states, re }) => [`${states}`, re]));
  const element = (m: number, n: number): number => elements.get(`${n},${m}`) ?? 0;
  const sites = Array.from({ length: model.states }, (_, n) => element(n, n));
  const levels = model.states <= MOST_DIAGONALISED ? [...denseEigensystem(model.states, element).values] : [];
  return [
    `  Site energies (cm^-1): ${listed(sites.map(inWavenumbers))}`,
    ...(levels.length > 0 ? [`  Exciton energies (cm^-1): ${listed(levels.map(inWavenumbers))}`] : []),
  ];
}

function describeAtoms({ atoms, vibronic, coordinates }: Model): string[] {
  const { symbols = [], masses = [] } = atoms ?? vibronic?.molecule ?? {};
  const kinds = new Map<string, number>();
  for (const [n, symbol] of symbols.entries()) {
    const kind = `${symbol} of ${brief((atoms ? coordinates[3 * n].mass : masses[n]) / sizeOfUnit("amu"), 6)} amu`;
    kinds.set(kind, (kinds.get(kind) ?? 0) + 1);
  }
  return symbols.length > 0
    ? [`  ${plural(symbols.length, "atom")}: ${listed([...kinds].map(([kind, count]) => `${count} ${kind}`))}`]
    : [];
}

function describeTables({ vocabulary }: Model): string[] {
  return [...(vocabulary?.functions ?? [])].flatMap(([name, own]) =>
    "summary" in own ? `  Table ${name}: ${own.summary}` : [],
  );
}

function describeBaths({ spec, model }: Job): string[] {
  const written = Array.isArray(spec.model.baths) ? spec.model.baths : [];
  const copies = written.filter(({ state }) => state === "each").length * (model.states - 1);
  const lines = model.baths.slice(0, model.baths.length - copies).map((bath, b) => {
    const energy = bath.density?.reorganisation ?? reorganisationEnergy(bath);
    const size = "coordinate" in bath.target ? " per bohr^2" : `, or ${inWavenumbers(energy)} cm^-1`;
    const place = written[b]?.state === "each" ? ", on each state" : "";
    return `  Bath ${b}${place}: ${plural(bath.frequencies.length, "mode")}, reorganisation energy ${brief(energy, 5)} hartree${size}`;
  });
  return [
    ...lines.slice(0, MOST_BATHS),
    ...(lines.length > MOST_BATHS ? [`  ... and ${lines.length - MOST_BATHS} more`] : []),
  ];
}

function describeStart({ spec, model }: Job): string[] {
  if (!spec.initial?.distribution || model.vibronic) return [];
  const { modes, width = [] } = initialConditions(spec.initial, model, betaOf(spec));
  const frequencies =
    modes?.map(({ frequency }) => frequency) ?? width.map((own, k) => 1 / (2 * model.coordinates[k].mass * own ** 2));
  return [
    `  The start is drawn in ${plural(frequencies.length, "normal mode")} (cm^-1): ${listed(frequencies.map(inWavenumbers), 60)}`,
  ];
}

export function describeModel(job: Job): string[] {
  const { model } = job;
  const { states, coordinates, potential, vibronic } = model;
  const kinds = [potential.isComplex && "complex", potential.isDriven && "time-dependent"].filter(Boolean);
  const sizes = [
    plural(states, "state"),
    plural(coordinates.length, vibronic ? "mode" : "coordinate"),
    ...(model.baths.length > 0 ? [plural(modeCount(model), "bath mode")] : []),
  ];
  return [
    `The model${kinds.length > 0 ? ` is ${kinds.join(" and ")}, and` : ""} has ${sizes.join(", ")}.`,
    ...describeAtoms(model),
    ...(vibronic
      ? [...describeStates(model, vibronic), ...describeModes(model, vibronic), ...describeBarriers(model, vibronic)]
      : []),
    ...describeExcitons(job),
    ...describeTables(model),
    ...describeBaths(job),
    ...describeStart(job),
  ];
}
