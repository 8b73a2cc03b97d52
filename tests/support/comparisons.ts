/** Compares results with expected values, in the rows that `npm run validate` prints and that tests assert. */
import { withValue } from "../../core/job/paths.js";
import { compared, passes } from "./outcomes.js";
import { example } from "./solve.js";

/** An example, with settings as for --set. */
export function exampleWith(name, settings = {}) {
  return Object.entries(settings).reduce((job, [path, value]) => withValue(job, path.split("."), value), example(name));
}

/** The mean and error of a result at an output time, and at these places along its other axes. */
export function valueAt(document, name, time, ...places) {
  const { axes, mean, stderr } = document.results[name];
  const output = axes[0].values.findIndex((value) => Math.abs(value - time) <= 1e-6 * time);
  if (output < 0) throw new Error(`There is no output at t = ${time}.`);
  const path = [output, ...places];
  const [value, error] = [mean, stderr].map((nested) => path.reduce((inner, place) => inner[place], nested));
  return { what: `${[name, ...places].join(" ")} at t = ${Number(time.toPrecision(6))}`, measured: value, error };
}

export const within = (value, expected, tolerance) => ({ ...value, expected, tolerance });

/** The tolerance is `margin` and `sigmas` times our error combined with `theirs`, that of the expected value. */
export function withinErrors(value, expected, { margin = 0, sigmas = 3, theirs = 0 } = {}) {
  return within(value, expected, margin + sigmas * Math.hypot(value.error ?? Number.NaN, theirs));
}

export const labelled = (label, rows) => rows.map((row) => ({ ...row, what: `${label}: ${row.what}` }));

/** The rows that miss. */
export function misses(rows) {
  if (rows.length === 0) throw new Error("There is nothing to compare.");
  compared.push(...rows);
  return rows.filter((row) => !passes(row));
}

/** For a scan over seeds: the spread of a result's last value over its reported error, which should be 1. */
export function spreadOverError(document, name, ...places) {
  const { mean, stderr } = document.results[name];
  const [means, errors] = [mean, stderr].map((seeds) =>
    seeds.map((times) => places.reduce((inner, place) => inner[place], times.at(-1))),
  );
  const average = (values) => values.reduce((a, b) => a + b) / values.length;
  const variance = (average(means.map((value) => (value - average(means)) ** 2)) * means.length) / (means.length - 1);
  const measured = Math.sqrt(variance / average(errors.map((error) => error ** 2)));
  return withinErrors(
    { what: `spread over error of ${name}`, measured, error: 1 / Math.sqrt(2 * means.length - 2) },
    1,
  );
}

export const HUNDRED_SEEDS = { seed: [...Array(100).keys()] };

/** Settings for the spin-boson jobs of examples/validation, from the symbols of the papers. */
export const spinBoson = ({ beta, xi, omega, epsilon = 0 }) => ({
  beta,
  "model.parameters.kondo": xi,
  "model.parameters.tunnelling": -omega,
  "model.parameters.bias": epsilon,
});

/** The mean and error of a result with no axes, or at the last place of its one axis. */
export function scalarOf({ results }, name) {
  const [measured, error] = [results[name].mean, results[name].stderr].map((value) => [value].flat().at(-1));
  return { what: name, measured, error };
}
