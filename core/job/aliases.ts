/** The earlier spellings of job keys. They keep working, and docs/options.md lists them. */
import { JobError, type Path } from "./errors.js";
import { isMap } from "./fields.js";
import { parsePath, valueAt, withValue } from "./paths.js";

export interface Alias {
  readonly methods: readonly string[];
  readonly released: Path;
  readonly current: Path;
}

const LIOUVILLE = [
  "qcle-trotter",
  "qcle-series",
  "qcle-force-basis",
  "qcle-threads",
  "qcle-grid",
  "semiclassical-liouville",
  "decide",
];

const TABLE: readonly [methods: readonly string[], released: string, current: string][] = [
  [LIOUVILLE, "method.observables", "observables"],
  [["semiclassical-liouville"], "method.profile", "method.density"],
  [["ehrenfest-liouville"], "method.fields", "method.density"],
  [["spin-path-integral"], "method.histogram", "method.momentum-distribution"],
  [["mqc-ivr"], "method.momenta", "method.momentum-distribution"],
  [["mqc-ivr"], "method.rescale", "method.normalise"],
  [["qcle-grid"], "method.grid.position", "method.grid.0"],
  [["qcle-grid"], "method.grid.momentum", "method.momentum-grid.0"],
  [["quapi"], "method.grid", "method.positions"],
  [["quapi", "rate-theory"], "method.diabatise.grid", "method.diabatise.positions"],
];

export const ALIASES: readonly Alias[] = TABLE.map(([methods, released, current]) => ({
  methods,
  released: parsePath(released),
  current: parsePath(current),
}));

export const aliasesOf = (method: unknown): Alias[] =>
  ALIASES.filter(({ methods }) => methods.some((name) => name === method));

type Spelling = "released" | "current";

/** Also removes a map or list that held nothing else, short of the method itself. */
function without(job: unknown, path: Path): unknown {
  const parent = valueAt(job, path.slice(0, -1));
  const isAlone = path.length > 2 && (isMap(parent) || Array.isArray(parent)) && Object.keys(parent).length === 1;
  return isAlone ? without(job, path.slice(0, -1)) : withValue(job, path, undefined);
}

/** Those aliases whose key the job has in this spelling. */
export const usedIn = (job: unknown, aliases: readonly Alias[], spelling: Spelling): Alias[] =>
  aliases.filter((alias) => valueAt(job, alias[spelling]) !== undefined);

/** The job with these keys in one spelling. */
export function spelt<Written>(job: Written, aliases: readonly Alias[], to: Spelling): Written {
  const from = to === "current" ? "released" : "current";
  const moving = usedIn(job, aliases, from);
  for (const { released, current } of usedIn(job, moving, to)) {
    throw new JobError(released, `is the earlier spelling of ${current.join(".")}, and the job has both. Keep one.`);
  }
  const rest = moving.reduce<unknown>((left, alias) => without(left, alias[from]), job);
  return moving.reduce((so, alias) => withValue(so, alias[to], valueAt(job, alias[from])), rest) as Written;
}

/** Saved work is found by this form of a job, so that respelling a key loses none. */
export function asReleased<Written>(job: Written): Written {
  return spelt(job, aliasesOf(valueAt(job, ["method", "name"])), "released");
}

/** A fault in the current spelling, at the place where the job has the key. */
export function atWrittenPlace(error: JobError, job: unknown, aliases: readonly Alias[]): JobError {
  const alias = usedIn(job, aliases, "released").find(({ current }) =>
    current.every((key, k) => key === error.path[k]),
  );
  const path = alias ? [...alias.released, ...error.path.slice(alias.current.length)] : error.path;
  return new JobError(path, inSpellingOf(job, error.problem), alias ? path : error.source);
}

/** A message that names keys, in the spelling that the job has. */
export function inSpellingOf(job: unknown, message: string): string {
  return usedIn(job, aliasesOf(valueAt(job, ["method", "name"])), "released")
    .filter(({ current }) => current[0] === "method")
    .reduce((text, { current, released }) => text.replaceAll(current.join("."), released.join(".")), message);
}
