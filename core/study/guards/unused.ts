/** Input that has no effect on the results, as far as that is certain. */

import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import type { Job } from "../../dynamics/method.js";
import { tokensOf } from "../../formulas/tokens.js";
import { conditionOf } from "../../job/fields.js";
import { declarationsAt, formsOf } from "../../job/forms.js";
import { isText, leavesOf } from "../../job/written.js";
import type { BathSpec } from "../../models/bath.js";
import { expectedResults } from "../forecast.js";
import type { Guard } from "./guard.js";

type Options = Readonly<Record<string, unknown>>;

const optionsOf = ({ options }: Job): Options => options as Options;
const idle = (key: string, reason: string, remedy = "Remove it."): string =>
  `${key} has no effect, since ${reason}. ${remedy}`;

const FORMULA_KEYS = ["parameters", "coordinates", "definitions", "chain", "ring", "field"];

/** Those of a built-in model are checked against its own list. */
function unusedParameters({ spec, method, options }: Job): string[] {
  if (spec.model.name !== undefined) return [];
  const texts = [
    ...leavesOf(
      [],
      [spec.model.potential, spec.model.imaginary, spec.model.common, spec.observables, spec.distributions],
      [],
    ),
    ...leavesOf(
      [],
      FORMULA_KEYS.map((key) => spec.model[key]),
      [],
    ).filter(({ written }) => typeof written === "string"),
    ...((spec.model.baths ?? []) as BathSpec[]).map(({ formula }) => ({ written: formula?.density ?? "" })),
    ...leavesOf([method.options], options, []).filter(isText),
  ];
  const tokens = [...new Set(texts.map(({ written }) => String(written)))].flatMap(tokensOf);
  const isCall = (k: number): boolean => tokens[k + 1]?.text === "(";
  const [called, named] = [true, false].map(
    (wanted) => new Set(tokens.flatMap(({ text }, k) => (isCall(k) === wanted ? text : []))),
  );
  return (["parameters", "definitions", "tables"] as const).flatMap((key) => {
    const [names, used] = [Object.keys(spec.model[key] ?? {}), key === "tables" ? called : named];
    return names
      .filter((name) => !used.has(name))
      .map((name) => {
        const twin = names.find((other) => used.has(other) && other.toLowerCase() === name.toLowerCase());
        const remedy = twin ? `Did you mean "${twin}"?` : "Check its spelling, or remove it.";
        return idle(`model.${key}.${name}`, "no formula uses it", remedy);
      });
  });
}

/** A method of dynamics starts from `initial`, and is thermal only through baths and these options. */
function unusedTemperature(job: Job): string[] {
  const { spec, model, method } = job;
  const { sampling, momenta, friction } = optionsOf(job);
  const isThermal =
    method.takes.thermal ||
    model.baths.length > 0 ||
    Boolean(spec.initial?.distribution) ||
    sampling === "thermal" ||
    momenta === "thermal" ||
    Boolean(friction);
  if (method.takes.problem !== "dynamics" || isThermal) return [];
  const reason = `the model has no bath, and ${method.name} starts its coordinates from initial alone`;
  return (["temperature", "beta"] as const).filter((key) => spec[key] !== undefined).map((key) => idle(key, reason));
}

function unusedStart(job: Job): string[] {
  const { spec, model, method } = job;
  const { state, position, momentum, width, bath } = spec.initial ?? {};
  // What is filled in by default cannot be told from what was typed, and is passed over.
  const given = {
    state: model.states > 1 && state,
    position,
    momentum: momentum?.some(Boolean),
    width,
    bath: bath && (model.baths.length === 0 || bath.centre !== "origin" || bath.sampling !== "wigner"),
  };
  const among = (keys: readonly (keyof typeof given)[], reason: string): string[] =>
    keys.filter((key) => given[key]).map((key) => idle(`initial.${key}`, reason));
  if (method.takes.problem !== "dynamics") {
    const place = method.takes.position === false ? (["position"] as const) : [];
    return among(
      ["state", ...place, "momentum", "width", "bath"],
      `${method.name} finds its own states, and starts from no packet`,
    );
  }
  const options = optionsOf(job);
  return [
    ...among(model.baths.length === 0 ? ["bath"] : [], "the model has no bath"),
    ...among(options.sampling === "thermal" ? ["state", "momentum"] : [], "thermal sampling draws it"),
    ...among(
      options["mapping-variables"] && options.sampling !== "thermal" ? ["state"] : [],
      "method.mapping-variables take its place",
    ),
  ];
}

function unusedDivide(job: Job): string[] {
  if (job.spec.divide === undefined) return [];
  const results = job.method.takes.problem === "dynamics" ? expectedResults(job) : {};
  return results && !results.transmission ? [idle("divide", "this job gives no transmission")] : [];
}

function unusedTime(job: Job): string[] {
  const { name, isTimeless } = job.method;
  return isTimeless?.(job.options) && job.spec.time ? [idle("time", `${name} follows nothing in time here`)] : [];
}

function unusedOptions(job: Job): string[] {
  const options = optionsOf(job);
  return Object.keys(options).flatMap((key) =>
    declarationsAt(formsOf(job.method.options), key).flatMap((field) => {
      const condition = conditionOf(field);
      if (
        !condition ||
        condition.holds(options, job) ||
        isDeepStrictEqual(options[key], z.safeParse(field, undefined).data)
      )
        return [];
      return idle(`method.${key}`, `it needs ${condition.needs}`);
    }),
  );
}

const CHECKS = [unusedParameters, unusedTemperature, unusedStart, unusedDivide, unusedTime, unusedOptions];

export const unusedGuard: Guard = { before: (job) => CHECKS.flatMap((check) => check(job)) };
