/** A density that is typed as a formula of the frequency. */
import * as z from "zod";
import { brief, JobError, type Path } from "../../job/errors.js";
import { choice, mustBe, section } from "../../job/fields.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { functionOf, type Named } from "../scope.js";
import { CONVENTION_HELP, CONVENTION_NAMES, CONVENTIONS } from "./conventions.js";
import { highestKey, modesKey, type Profile, type SpectralDensity } from "./density.js";
import { modesOfProfile, reorganisationOf, runningReorganisation, sampledProfile } from "./profile.js";

export const formulaDeclaration = section("a key of a density given as a formula", {
  density: z
    .union([z.string(), z.number()], { error: mustBe("a formula of the frequency w") })
    .meta({ kind: "formula" })
    .describe("A formula of the frequency w and the parameters, in atomic units"),
  convention: choice(CONVENTION_NAMES).default("j").describe(`What the formula gives: ${CONVENTION_HELP}`),
  highest: highestKey.describe("The density is 0 above this frequency"),
  modes: modesKey,
});

/** A negative value of this share of the largest is taken for rounding. */
const ROUNDING = 1e-12;

function checkProfile(profile: Profile, path: Path): void {
  const { frequencies, values } = profile;
  const densities = values.map((value, k) => value * frequencies[k]);
  const least = -ROUNDING * densities.reduce((most, value) => Math.max(most, value), 0);
  const bad = densities.findLastIndex((value) => !Number.isFinite(value) || value < least);
  if (bad >= 0) {
    const problem = `is ${Number.isFinite(values[bad]) ? "negative" : "not finite"} at w = ${brief(frequencies[bad])} (atomic units)`;
    throw new JobError(path, `${problem}. A density must be finite and 0 or more, from 0 up to highest.`);
  }
  const running = runningReorganisation(profile);
  if (running[frequencies.findIndex((w) => w > 100 * frequencies[0])] > 0.01 * running[running.length - 1]) {
    throw new JobError(
      path,
      "does not vanish at w = 0, so its reorganisation energy is infinite. Check the formula and its convention.",
    );
  }
}

export function formulaDensity(spec: z.output<typeof formulaDeclaration>, model: Named, at: Path): SpectralDensity {
  const path = [...at, "density"];
  if (Object.hasOwn(model.parameters, "w"))
    throw new JobError(path, "needs the name w for the frequency. Rename the parameter w.");
  const formula = functionOf(model, spec.density, ["w"], path);
  const evaluate = compilePointwise(1, (w) => [formula(w)]);
  const upTo = (top: number): Profile =>
    sampledProfile(top, (w) => evaluate([w])[0].map((value, k) => CONVENTIONS[spec.convention](value, w[k])));
  // What the formula says above its end is no part of the job, and may be anything.
  const tamed = ({ frequencies, values }: Profile): Profile => ({
    frequencies,
    values: values.map((value) => (Number.isFinite(value) ? Math.max(0, value) : 0)),
  });
  const given = upTo(spec.highest);
  checkProfile(given, path);
  const profile = tamed(given);
  return {
    kind: "formula",
    reorganisation: reorganisationOf(profile),
    friction: profile.values[0],
    cut: { highest: spec.highest, scale: spec.highest },
    shape: () => profile,
    modes: ({ modes, highest = spec.highest } = spec) =>
      modesOfProfile(highest === spec.highest ? profile : tamed(upTo(highest)), modes),
  };
}
