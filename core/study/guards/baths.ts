/** Whether the modes that a spectral density is cut into stand for it over the run. */

import type { Job } from "../../dynamics/method.js";
import { brief } from "../../job/errors.js";
import { betaOf } from "../../job/schema.js";
import { Complex } from "../../kernel/complex.js";
import { numbersOf, sliceOf, zip } from "../../kernel/lists.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { exp, expm1, sin } from "../../kernel/scalar.js";
import { real } from "../../kernel/values.js";
import { type Bath, MAX_MODES, type Modes, reorganisationEnergy } from "../../models/bath.js";
import type { SpectralDensity } from "../../models/densities/density.js";
import { MOST_DIAGONALISED, MOST_WRITTEN_OUT } from "../../models/model.js";
import { TabledPotential } from "../../models/potential/tabled.js";
import { total } from "../../numerics/arrays.js";
import { denseEigensystem } from "../../numerics/dense-eigen.js";
import type { Guard } from "./guard.js";
import { centreOf, restingAt, statesAlong } from "./landscape.js";

/** A cut that drops more of the reorganisation energy earns a warning. */
const NOTICEABLE_CUT = 0.2;
/** So does a larger error in what is left of a coherence, a population or a velocity. */
const NOTICEABLE_ERROR = 0.1;
/** The decay is compared at this many times. */
const TIMES = 128;
/** The most transitions that are looked at, for each bath. */
const TRANSITIONS = 4;

/** Of a model with a bath on every site, the first stand for the others. */
const MOST_BATHS = 16;

interface CutBath {
  readonly bath: Bath;
  readonly density: SpectralDensity;
  /** The path of the map that holds `modes` and `highest`. */
  readonly path: string;
}

/** The job's own baths come before those of a built-in model. */
function cutBathsOf({ spec, model }: Job): CutBath[] {
  const own = Array.isArray(spec.model.baths) ? spec.model.baths.length : 0;
  return model.baths.flatMap((bath) => {
    const { density } = bath;
    if (!density || reorganisationEnergy(bath) === 0) return [];
    // The baths that `state: each` stands for share the density of the first.
    const b = model.baths.findIndex((other) => other.density === density);
    return [{ bath, density, path: b < own ? `model.baths.${b}.${density.kind}` : "model.parameters" }];
  });
}

/** Something that the bath damps: a coherence (at frequency 0), a transition, or the motion of a coordinate. */
interface Channel {
  readonly frequency: number;
  readonly strength: number;
  /** Friction on a coordinate is the same at every temperature. */
  readonly beta: number | undefined;
  /** A transition whose two levels dephase far faster than they relax is too broad to tell one mode from the next. */
  readonly isBlurred?: boolean;
}

/** The eigenstates of the real part of the electronic matrix at the start, among the states from `first` on. */
function eigenstatesOf(job: Job, first: number): { energies: number[]; vectors: readonly Float64Array[] } {
  const { model } = job;
  const size = Math.min(model.states, MOST_WRITTEN_OUT);
  const elements = compilePointwise(1, ([column]) => {
    const { hamiltonian } = new TabledPotential(model, restingAt(model, centreOf(job).map(real)));
    const unit = zip([numbersOf(hamiltonian.diagonal)], (n) => new Complex(n.equals(column).toReal()));
    return sliceOf(hamiltonian.times(unit), first, first + size).map(({ re }) => re);
  })([Array.from({ length: size }, (_, n) => first + n)]);
  if (!elements.every((row) => row.every(Number.isFinite))) return { energies: [], vectors: [] };
  const { values, vectors } = denseEigensystem(size, (m, n) => elements[m][n]);
  return { energies: [...values], vectors };
}

function channelsOf(
  job: Job,
  { target }: Bath,
  eigenstates: (first: number) => ReturnType<typeof eigenstatesOf>,
): Channel[] {
  const { model, spec } = job;
  if ("coordinate" in target) {
    if (model.states > MOST_DIAGONALISED) return [];
    const [centre, k, h] = [centreOf(job), target.coordinate, 1e-3];
    const [[left, middle, right]] = statesAlong(job, centre, k, [centre[k] - h, centre[k], centre[k] + h]).energies;
    const { mass } = model.coordinates[k];
    const frequency = Math.sqrt(Math.max(0, (left - 2 * middle + right) / (h * h * mass)));
    return [{ frequency, strength: 1 / (2 * mass), beta: undefined }];
  }
  // In a large model, the states around the one that the bath acts on stand for all.
  const first = Math.max(
    0,
    Math.min((target.entries[0]?.row ?? 0) - MOST_WRITTEN_OUT / 2, model.states - MOST_WRITTEN_OUT),
  );
  const [{ energies, vectors }, beta] = [eigenstates(first), betaOf(spec) ?? Number.POSITIVE_INFINITY];
  const part = (state: number, row: number): number => vectors[state][row - first] ?? 0;
  const element = (m: number, n: number): number =>
    total(
      target.entries.map(
        ({ row, column, value }) =>
          value * (part(m, row) * part(n, column) + (row === column ? 0 : part(m, column) * part(n, row))),
      ),
    );
  const diagonal = energies.map((_, n) => element(n, n));
  const spread = Math.max(...diagonal) - Math.min(...diagonal);
  const transitions = energies.flatMap((upper, m) =>
    energies.slice(0, m).map((lower, n) => {
      const [coupling, shift] = [element(m, n), diagonal[m] - diagonal[n]];
      const strength = 2 * coupling * coupling;
      return { frequency: upper - lower, strength, beta, isBlurred: 10 * strength < shift * shift };
    }),
  );
  const strongest = transitions.sort((a, b) => b.strength - a.strength).slice(0, TRANSITIONS);
  return [{ frequency: 0, strength: spread * spread, beta }, ...strongest].filter(({ strength }) => strength > 0);
}

/**
 * What is left of the channel at each time, by the second cumulant: exp(-strength g). A mode adds to g its weights of
 * emission and absorption, each times (1 - cos(d t)) / d^2 with d the detuning. That is exact for pure dephasing.
 */
function decayOf({ frequencies, couplings }: Modes, { frequency, strength, beta }: Channel, end: number): Float64Array {
  const exponent = new Float64Array(TIMES);
  const halfStep = end / (2 * TIMES);
  for (const [j, w] of frequencies.entries()) {
    const quanta = beta === undefined ? 0 : 1 / expm1(Math.min(beta * w, 700));
    const [emission, absorption] = beta === undefined ? [1 / w, 1 / w] : [(quanta + 1) / 2, quanta / 2];
    for (const [d, weight] of [
      [w - frequency, emission],
      [w + frequency, absorption],
    ]) {
      // sin(k d halfStep) / d, by Chebyshev's recurrence.
      const [quarter, scale] = [sin((d * halfStep) / 2), (2 * weight * couplings[j] * couplings[j]) / w];
      let [before, now] = [0, d === 0 ? halfStep : sin(d * halfStep) / d];
      for (let k = 0; k < TIMES; k++) {
        exponent[k] += scale * now * now;
        const next = (2 - 4 * quarter * quarter) * now - before;
        before = now;
        now = next;
      }
    }
  }
  return exponent.map((g) => exp(-Math.min(strength * g, 700)));
}

const ENOUGH: Readonly<Record<string, string>> = { debye: " to 20 times cutoff", ohmic: " to 4 times cutoff" };

function cutWarnings({ bath, path, density }: CutBath): string[] {
  if (!density.cut) return [];
  const whole = density.modes({ modes: 1, highest: 1e6 * density.cut.scale });
  const dropped = 1 - reorganisationEnergy(bath) / reorganisationEnergy(whole);
  if (dropped <= NOTICEABLE_CUT) return [];
  return [
    `The cut at ${path}.highest drops ${brief(100 * dropped, 2)}% of the bath's reorganisation energy. Raise it${ENOUGH[density.kind] ?? ""}, unless that band is what you mean.`,
  ];
}

function decayWarnings({ bath, path, density }: CutBath, channels: Channel[], end: number): string[] {
  const modes = Math.min(MAX_MODES, Math.max(8 * bath.frequencies.length, 800));
  const { cut } = density;
  const continuum = density.modes({ modes });
  const departure = (given: Modes, right: Modes, channel: Channel): string | undefined => {
    const [a, b] = [given, right].map((each) => decayOf(each, channel, end));
    const first = a.findIndex((value, k) => Math.abs(value - b[k]) > NOTICEABLE_ERROR);
    return first < 0 ? undefined : brief((end * (first + 1)) / TIMES, 2);
  };
  const warnings = channels.flatMap((channel) => {
    const { frequency } = channel;
    if (cut && frequency > cut.highest) {
      const whole = density.modes({ modes, highest: Math.max(2 * frequency, 4 * cut.scale) });
      if (departure(continuum, whole, channel))
        return `The system has a frequency of ${brief(frequency)}, above every mode of the bath, so it cannot relax as the density would make it. Raise ${path}.highest.`;
    }
    const time = !channel.isBlurred && departure(bath, continuum, channel);
    return time
      ? `From about t = ${time} the bath's ${bath.frequencies.length} modes no longer stand for its density: they return what a continuum would carry away. Raise ${path}.modes, or lower time.end.`
      : [];
  });
  return warnings.slice(0, 1);
}

/** The points of a scan often share their baths. */
const known = new Map<string, string[]>();

function before(job: Job): string[] {
  const { spec, method } = job;
  // Such a method uses no modes, and of the cuts only that of a formula, which ends the density itself.
  if (method.takes.continuum)
    return cutBathsOf(job)
      .filter(({ density }) => density.kind === "formula")
      .flatMap(cutWarnings);
  const end = method.takes.problem === "rate" ? undefined : spec.time?.end;
  const key = JSON.stringify([spec.model, spec.initial?.position, betaOf(spec), end]);
  if (known.has(key)) return known.get(key) ?? [];
  const found = new Map<number, ReturnType<typeof eigenstatesOf>>();
  const lazily = (first: number): ReturnType<typeof eigenstatesOf> => {
    const eigenstates = found.get(first) ?? eigenstatesOf(job, first);
    found.set(first, eigenstates);
    return eigenstates;
  };
  const baths = cutBathsOf(job).slice(0, MOST_BATHS);
  const warnings = [
    ...baths.flatMap(cutWarnings),
    ...baths.flatMap((each) => (end ? decayWarnings(each, channelsOf(job, each.bath, lazily), end) : [])),
  ];
  known.clear();
  known.set(key, [...new Set(warnings)]);
  return before(job);
}

export const bathGuard: Guard = { before };
