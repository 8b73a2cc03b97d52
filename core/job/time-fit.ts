/** No round number of femtoseconds is a whole number of steps in atomic units, so times in unlike units are made to fit. */
import { brief, type Notice } from "./errors.js";
import { valueAt } from "./paths.js";
import { isWholeMultiple, type JobSpec } from "./schema.js";
import { dimensionIn } from "./units.js";

type Time = NonNullable<JobSpec["time"]>;

/** The end stays, and the step only gets shorter. Times in like units that do not fit are left to be refused. */
export function fittedTime(time: Time, written: unknown): { time: Time; notices: Notice[] } {
  const hasUnit = (key: keyof Time): boolean => {
    const value = valueAt(written, [key]) ?? valueAt(written, ["end"]);
    return typeof value === "string" && dimensionIn(value) !== undefined;
  };
  const { end } = time;
  const movesEvery = !isWholeMultiple(end, time.every) && hasUnit("end") !== hasUnit("every") && time.every < end;
  const every = movesEvery ? end / Math.round(end / time.every) : time.every;
  const movesStep =
    !isWholeMultiple(every, time.step) &&
    (movesEvery || hasUnit("every") !== hasUnit("step")) &&
    time.step < time.every * 1.000001;
  const step = movesStep ? every / Math.ceil(every / time.step) : time.step;
  const changes = [
    ["every", every, "changed", "time.end is a whole number of intervals"],
    ["step", step, "shortened", `time.${every === end ? "end" : "every"} is a whole number of steps`],
  ] as const;
  const notices = changes
    .filter(([key, value]) => value !== time[key])
    .map(([key, value, verb, aim]) => ({
      path: ["time", key],
      problem: `is ${verb} from ${brief(time[key], 7)} to ${brief(value, 7)} atomic units, so that ${aim}.`,
    }));
  return { time: { step, end, every }, notices };
}
