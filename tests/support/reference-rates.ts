/** Reading the results of rate-theory, and the cases of Menzeleev et al. (2011). */
import { referenceRows } from "./paper-models.js";

export const LOG_RATE = "log10-rate-per-second";

/** A result of rate-theory as a map from theory to value, for one channel. */
export function byTheory(document, name = "rate", channel = 0) {
  const { axes, mean } = document.results[name];
  const values = axes.length > 1 ? mean[channel] : mean;
  return Object.fromEntries(axes.at(-1).values.map((theory, k) => [theory, values[k]]));
}

export const CASE_NAMES = ["I", "II", "III", "IV", "V", "VI"];

/** The six cases of "SB1" or "SB2": independent values, and the settings that turn a job into each. */
export const electronCases = (model) =>
  referenceRows("electron-diabats")
    .filter((row) => row.model === model)
    .map((row, k) => ({
      ...row,
      name: `${model} ${CASE_NAMES[k]}`,
      settings: {
        model: { name: `electron-${model.toLowerCase()}`, parameters: { epsilon: row.eps } },
        "method.reactant": model === "SB1" ? "below" : "above",
      },
    }));

/** The rates in 1/s from DD to AA, DA and AD, by the theory that Pierre et al. (2017) use for each in model 0, 1 or 2. */
export const protonElectronRates = (document, model) =>
  [2, 0, 1].map((channel) => {
    const theory = channel === 1 && model !== 1 ? "kramers" : "bessel-golden-rule";
    return 10 ** byTheory(document, LOG_RATE, channel)[theory];
  });
