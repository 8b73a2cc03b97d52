import { withValue } from "../../core/job/paths.js";
import { example } from "./solve.js";

/** A job with the values at some dotted paths replaced. */
export const changed = (job, settings) =>
  Object.entries(settings).reduce(
    (so, [path, value]) =>
      withValue(
        so,
        path.split(".").map((key) => (/^\d+$/.test(key) ? Number(key) : key)),
        value,
      ),
    job,
  );

/** A job of examples/validation/, changed in the same way. */
export const validationJob = (name, settings = {}) => changed(example(`validation/${name}`), settings);

export const axis = (from, to, points) => ({ from, to, points });
