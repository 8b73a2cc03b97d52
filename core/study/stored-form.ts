/** The form of a job by which its saved work is found. It must be the same in every release. */

import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import type { Job, Method } from "../dynamics/method.js";
import { asReleased } from "../job/aliases.js";
import { isAddedLater, isOfWarnings } from "../job/fields.js";
import { formsOf } from "../job/forms.js";
import { withValue } from "../job/paths.js";
import type { JobSpec } from "../job/schema.js";

const fieldsOf = (method: Method): [string, z.ZodType][] =>
  formsOf(method.options).flatMap((form) => (form instanceof z.ZodObject ? Object.entries<z.ZodType>(form.shape) : []));

/** A job or a scan, less the options of these methods that change no number. */
export function withoutWarningOptions<Spec>(spec: Spec, methods: readonly Method[]): Spec {
  const keys = methods.flatMap(fieldsOf).flatMap(([key, field]) => (isOfWarnings(field) ? key : []));
  return JSON.parse(JSON.stringify(spec, (key, value) => (keys.includes(key) ? undefined : value)));
}

/** In the released spelling, and without the defaults of options that the method has gained since. */
export function storedFormOf({ spec, method }: Job): JobSpec {
  const unsaid = fieldsOf(method).filter(
    ([key, field]) =>
      isOfWarnings(field) || (isAddedLater(field) && isDeepStrictEqual(spec.method[key], field.parse(undefined))),
  );
  return asReleased(unsaid.reduce((job, [key]) => withValue(job, ["method", key], undefined) as JobSpec, spec));
}
