/** The densities that have names. */
import type * as z from "zod";
import { quantity, section } from "../../job/fields.js";
import { atan, cos, exp, expm1, log, sin } from "../../kernel/scalar.js";
import { ComplexNumber } from "../../numerics/complex-number.js";
import { highestKey, type Modes, modesKey, type Pole, type Profile, type SpectralDensity } from "./density.js";
import { modesOfProfile, sampledProfile } from "./profile.js";

const strength = quantity(undefined, "not negative");
const energy = quantity("energy", "positive");
const highestBy = (usual: string): z.ZodOptional<z.ZodType<number>> =>
  highestKey.optional().describe(`Where the modes end; by default ${usual}`);

export const ohmicDeclaration = section("a key of an Ohmic density", {
  kondo: strength,
  cutoff: energy,
  highest: highestBy("6 times cutoff"),
  modes: modesKey,
}).transform(({ modes, ...rest }) => ({ ...rest, highest: rest.highest ?? 6 * rest.cutoff, modes }));

export const debyeDeclaration = section("a key of a Debye density", {
  reorganisation: strength,
  cutoff: energy,
  highest: highestBy("20 times cutoff"),
  modes: modesKey,
}).transform(({ modes, ...rest }) => ({ ...rest, highest: rest.highest ?? 20 * rest.cutoff, modes }));

export const viscousDeclaration = section("a key of a viscous bath", {
  friction: strength,
  cutoff: energy,
  modes: modesKey,
});

/** Above this lies about 1% of the reorganisation energy, at most. */
const brownianEnd = (frequency: number, damping: number): number =>
  4 * frequency + 2 * Math.min(damping, 8 * frequency);

export const brownianDeclaration = section("a key of a Brownian density", {
  reorganisation: strength,
  frequency: energy,
  damping: energy,
  highest: highestBy("4 times frequency and a little more"),
  modes: modesKey,
}).transform(({ modes, ...rest }) => ({
  ...rest,
  highest: rest.highest ?? brownianEnd(rest.frequency, rest.damping),
  modes,
}));

const fractions = (modes: number): number[] => Array.from({ length: modes }, (_, j) => (j + 1) / modes);

const exponentialProfile = (friction: number, cutoff: number): Profile =>
  sampledProfile(24 * cutoff, (frequencies) => frequencies.map((w) => friction * exp(-w / cutoff)));

/** J(w) = (pi/2) kondo w exp(-w/cutoff), cut into modes of equal reorganisation energy that end at `highest`. */
export function ohmicDensity({ kondo, cutoff, ...band }: z.output<typeof ohmicDeclaration>): SpectralDensity {
  const friction = (Math.PI / 2) * kondo;
  return {
    kind: "ohmic",
    reorganisation: (kondo * cutoff) / 2,
    friction,
    cut: { highest: band.highest, scale: cutoff },
    shape: () => exponentialProfile(friction, cutoff),
    modes({ modes, highest = band.highest } = band): Modes {
      const tail = exp(-highest / cutoff);
      const spacing = (-cutoff * expm1(-highest / cutoff)) / modes;
      const frequencies = fractions(modes).map((f) => (f === 1 ? highest : -cutoff * log(1 - f + f * tail)));
      return { frequencies, couplings: frequencies.map((w) => w * Math.sqrt(kondo * spacing)) };
    },
  };
}

/** J(w) = 2 reorganisation w cutoff / (w^2 + cutoff^2), cut up in the same way. */
export function debyeDensity({ reorganisation, cutoff, ...band }: z.output<typeof debyeDeclaration>): SpectralDensity {
  return {
    kind: "debye",
    reorganisation,
    friction: (2 * reorganisation) / cutoff,
    cut: { highest: band.highest, scale: cutoff },
    shape: () => ({
      poles: [{ at: new ComplexNumber(0, -cutoff), residue: new ComplexNumber(reorganisation * cutoff) }],
    }),
    modes({ modes, highest = band.highest } = band): Modes {
      const angle = atan(highest / cutoff);
      const frequencies = fractions(modes).map((f) => (cutoff * sin(f * angle)) / cos(f * angle));
      const strength = 2 * Math.sqrt((reorganisation * angle) / (Math.PI * modes));
      return { frequencies, couplings: frequencies.map((w) => w * strength) };
    },
  };
}

/** J(w) = friction w exp(-w/cutoff), with a mode in the middle of each equal share of the whole reorganisation energy. */
export function viscousDensity({ friction, cutoff, ...band }: z.output<typeof viscousDeclaration>): SpectralDensity {
  return {
    kind: "viscous",
    reorganisation: (friction * cutoff) / Math.PI,
    friction,
    shape: () => exponentialProfile(friction, cutoff),
    modes({ modes } = band): Modes {
      const frequencies = Array.from({ length: modes }, (_, j) => -cutoff * log((j + 0.5) / modes));
      const strength = Math.sqrt((2 * friction * cutoff) / (Math.PI * modes));
      return { frequencies, couplings: frequencies.map((w) => w * strength) };
    },
  };
}

/** At critical damping the two poles would meet. They are kept this far apart, which changes J by a part in 1e8. */
const LEAST_SPLITTING = 1e-4;

function brownianPoles(reorganisation: number, frequency: number, damping: number): Pole[] {
  const square = frequency * frequency - (damping * damping) / 4;
  const size = Math.max(Math.sqrt(Math.abs(square)), LEAST_SPLITTING * frequency);
  return [size, -size].map((root) => {
    const offset = square < 0 ? new ComplexNumber(0, root) : new ComplexNumber(root);
    return {
      at: offset.add(new ComplexNumber(0, -damping / 2)),
      residue: new ComplexNumber(0, (reorganisation * frequency * frequency) / 2).div(offset),
    };
  });
}

/** J(w) = 2 reorganisation damping frequency^2 w / ((frequency^2 - w^2)^2 + damping^2 w^2) */
export function brownianDensity(spec: z.output<typeof brownianDeclaration>): SpectralDensity {
  const { reorganisation, frequency, damping } = spec;
  const overFrequency = (w: number): number => {
    const [detuning, width] = [frequency * frequency - w * w, damping * w];
    return (2 * reorganisation * damping * frequency * frequency) / (detuning * detuning + width * width);
  };
  return {
    kind: "brownian",
    reorganisation,
    friction: overFrequency(0),
    cut: { highest: spec.highest, scale: frequency },
    shape: () => ({ poles: brownianPoles(reorganisation, frequency, damping) }),
    modes: ({ modes, highest = spec.highest } = spec) =>
      modesOfProfile(
        sampledProfile(highest, (frequencies) => frequencies.map(overFrequency)),
        modes,
      ),
  };
}
