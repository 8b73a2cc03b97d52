/** Checks a job as written and turns it into the calculations that it asks for. */

import { operatorsOf } from "../dynamics/distributions.js";
import type { Job, Method } from "../dynamics/method.js";
import { withoutLengths } from "../dynamics/results.js";
import { checkTaken, Refusal } from "../dynamics/takes.js";
import type { Axis } from "../estimators/result.js";
import { packedLength } from "../estimators/tally.js";
import { type Alias, aliasesOf, atWrittenPlace, spelt, usedIn } from "../job/aliases.js";
import { JobError, type Notice, type Path, suggest } from "../job/errors.js";
import { choice, isMap, parse } from "../job/fields.js";
import { formsOf, keysOf } from "../job/forms.js";
import { overlap, valueAt, withValue } from "../job/paths.js";
import { commonPart, overriddenBy, type ScanAxis, type Setting, scanAxes, scanPoints } from "../job/scan.js";
import { betaOf, jobDeclaration } from "../job/schema.js";
import { fittedTime } from "../job/time-fit.js";
import { resolveModel } from "../models/declaration.js";
import { resolveInitial } from "../models/initial.js";
import { checkFollowed, isFollowed } from "./followed.js";
import { withMixture } from "./mixture.js";
import { isKeyOfFile, type Override, releasedOptions, respellJob } from "./outline.js";
import { withOwnResults } from "./own-results.js";
import type { Presentation } from "./presentation.js";
import { checkNotScanned, splitPresentation } from "./presentation.js";
import { checkReferences } from "./references.js";
import { checkStart } from "./starts.js";
import { withTarget } from "./target/target.js";
import { checkUnits } from "./units/check.js";

/** The coordinator holds the sums of every point, about four for each number of a result. */
const MAX_SUMS = 1e8;
/** No scan of fewer points comes near that. */
const FEW_POINTS = 40;

interface Point {
  /** What the scan sets here, for messages; empty if there is no scan. */
  readonly label: string;
  readonly job: Job;
  readonly notices: readonly Notice[];
  /** Whether its times were changed to fit each other, which their units alone allowed. */
  readonly isFitted: boolean;
}

type Checked = Omit<Point, "label">;

/** All that one job file asks for: one calculation, or one for each point of its scan. */
export interface Study {
  /** With the defaults filled in, and itself a valid job. */
  readonly spec: Readonly<Record<string, unknown>>;
  readonly axes: readonly Axis[];
  /** With the last axis running fastest. */
  readonly points: readonly Pick<Point, "label" | "job">[];
  /** Doubts about how the job was typed, which its resolved form no longer shows. */
  readonly notices?: readonly Notice[];
  readonly presentation: Presentation;
}

/** Drops what is undefined, so that a resolved job equals its own JSON. */
const asJson = <Value>(value: Value): Value => JSON.parse(JSON.stringify(value));

/** `written` is in the current spelling, and the job is stored with the `released` aliases in theirs. `asTyped` still has all its units. */
function checkJob(written: unknown, asTyped: unknown, method: Method, released: readonly Alias[]): Checked {
  const parsed = parse(jobDeclaration, written, []);
  betaOf(parsed);
  const { spec: modelSpec, model } = resolveModel(parsed.model);
  checkTaken(method.takes, model, Object.keys({ ...parsed.observables, ...parsed.distributions }).length > 0);
  const { name: _, ...writtenOptions } = parsed.method;
  const options = parse(method.options, writtenOptions, ["method"]);
  const start = parsed.initial ?? (model.atoms || model.vibronic ? {} : undefined);
  const initial = start && resolveInitial(start, model, method.takes.problem === "dynamics");
  const { time, notices: fits = [] } = parsed.time ? fittedTime(parsed.time, valueAt(asTyped, ["time"])) : {};
  const spec = asJson({
    ...parsed,
    model: modelSpec,
    initial,
    ...(time && { time }),
    method: Object.assign({ name: method.name }, options),
  });
  const observables = operatorsOf(parsed, model);
  const job = { spec: spelt(spec, released, "released"), model, method, options, observables };
  const notices = [...checkUnits(asTyped, job), ...fits, ...checkStart(job)];
  const mixed = withMixture(job);
  const whole = withOwnResults(mixed);
  // The method makes its own checks on the way to its first stage.
  mixed.method.plan(mixed).next();
  return { job: withTarget(whole), notices, isFitted: fits.length > 0 };
}

/** Names the methods that take the job when `method` says no more than their name. */
function adviceFor(
  written: object,
  refusing: Method,
  methods: readonly Method[],
  suits: (job: Job) => boolean = () => true,
): string {
  const takesIt = (method: Method): boolean => {
    try {
      return suits(checkJob({ ...written, method: { name: method.name } }, {}, method, []).job);
    } catch {
      return false;
    }
  };
  const able = methods.filter(
    (other) => other !== refusing && other.takes.problem === refusing.takes.problem && takesIt(other),
  );
  return (
    suggest(
      "",
      able.map(({ name }) => name),
    ) || "No other method takes the job as it stands."
  );
}

/** Series that another program has sampled need no model, and get an empty one. */
const withModel = (job: unknown): unknown =>
  isMap(job) && job.model === undefined && valueAt(job, ["method", "series"])
    ? { ...job, model: { potential: 0 } }
    : job;

function resolveChecked(given: unknown, methods: readonly Method[]): Checked {
  const typed = withModel(given);
  const parsed = parse(jobDeclaration, typed, []);
  const name = parse(choice(methods.map((method) => method.name)), parsed.method.name, ["method", "name"]);
  const [method] = methods.filter((known) => known.name === name);
  const aliases = aliasesOf(name);
  const written = spelt(parsed, aliases, "current");
  // A stored job keeps the released keys, which scripts read, unless it was written with the current ones.
  const released = aliases.filter((alias) => !usedIn(parsed, aliases, "current").includes(alias));
  try {
    return checkJob(written, spelt(typed, aliases, "current"), method, released);
  } catch (error) {
    if (error instanceof Refusal)
      throw new JobError(error.path, `is ${name}, which ${error.reason} ${adviceFor(written, method, methods)}`);
    throw error instanceof JobError ? atWrittenPlace(error, parsed, aliases) : error;
  }
}

/** For a job with no scan. Throws a JobError for the first fault that it finds. */
export const resolveJob = (typed: unknown, methods: readonly Method[]): Job => resolveChecked(typed, methods).job;

/** The method that each point names, where the scan sets that name alone. */
function rivalsIn(points: readonly Setting[][], base: unknown, methods: readonly Method[]): Method[] {
  const nameAt = (settings: Setting[]): unknown =>
    settings.findLast(({ path }) => path.join(".") === "method.name")?.value ?? valueAt(base, ["method", "name"]);
  const names = new Set(points.map(nameAt));
  return methods.filter(({ name }) => names.has(name));
}

/** Methods that a scan compares by name share one map of options, from which each takes its own. */
function withOwnOptions(job: unknown, rivals: readonly Method[]): unknown {
  const options = valueAt(job, ["method"]);
  if (rivals.length < 2 || !isMap(options)) return job;
  const owners = (key: string): Method[] =>
    rivals.filter((rival) => keysOf([rival.options, releasedOptions(rival)].flatMap(formsOf)).includes(key));
  const isKept = (key: string): boolean =>
    owners(key).length === 0 || owners(key).some(({ name }) => name === options.name);
  if (!rivals.some(({ name }) => name === options.name)) return job;
  return withValue(job, ["method"], Object.fromEntries(Object.entries(options).filter(([key]) => isKept(key))));
}

function resolvePoint(base: unknown, settings: readonly Setting[], resolve: (written: unknown) => Checked): Point {
  const shown = (value: unknown): string => (typeof value === "string" ? value : `${JSON.stringify(value)}`);
  const brief = (text: string): string => (text.length > 40 ? `${text.slice(0, 37)}...` : text);
  const label = settings.map(({ path, value }) => `${path.join(".")} = ${brief(shown(value))}`).join(", ");
  const sourceOf = (at: Path): Path | undefined => settings.findLast(({ path }) => overlap(path, at))?.source;
  try {
    const written = settings.reduce((job, { path, value }) => withValue(job, path, value ?? undefined), base);
    const { notices, ...checked } = resolve(written);
    return { ...checked, label, notices: notices.map((notice) => ({ ...notice, source: sourceOf(notice.path) })) };
  } catch (error) {
    if (!(error instanceof JobError) || settings.length === 0) throw error;
    throw new JobError(
      error.path,
      `${error.problem} (At the scan's point ${label}.)`,
      sourceOf(error.path) ?? error.source,
    );
  }
}

/** A path's axis shows the resolved values, in atomic units. A list of points is numbered, and so are files. */
function axisOf(axes: readonly ScanAxis[], k: number, points: readonly Point[], isFile: (path: Path) => boolean): Axis {
  const { path, places } = axes[k];
  if (!path) return { name: "point", values: [...places.keys()] };
  if (isFile(path)) return { name: path.join("."), values: [...places.keys()] };
  const stride = axes.slice(k + 1).reduce((product, later) => product * later.places.length, 1);
  const values = places.map(([{ value: written }], place) => {
    const value = valueAt(points[place * stride].job.spec, path) ?? null;
    // One number stood for all coordinates.
    if (path[0] === "initial" && Array.isArray(value) && typeof written !== "object") return value[0];
    return value;
  });
  // Results have an axis named time of their own.
  return { name: path.join(".") === "time" ? "scan.time" : path.join("."), values };
}

function sumsOf(job: Job): number {
  const first = job.method.plan(job).next();
  return first.done ? 0 : packedLength(first.value.shape, 1);
}

/** `methods` are those that the job may name. */
export function resolveStudy(typed: unknown, methods: readonly Method[], overrides: readonly Override[] = []): Study {
  return resolveRespelt(respellJob(typed, overrides, methods), methods, overrides);
}

/** `written` is in our own spelling, with the overrides applied and the numbers of its files in place. */
export function resolveRespelt(written: unknown, methods: readonly Method[], overrides: readonly Override[]): Study {
  if (!isMap(written))
    throw new JobError([], 'must be a map with keys such as model and method. See "diabat example tully".');
  const { job: calculation, presentation } = splitPresentation(written);
  // Editors find the schema of a JSON file under $schema.
  const { scan, $schema: _, ...base } = calculation;
  const axes = scanAxes(scan);
  const settings = scanPoints(axes);
  const rivals = rivalsIn(settings, base, methods);
  let sums = 0;
  const points = settings.map((own) => {
    const point = resolvePoint(base, own, (job) => resolveChecked(withOwnOptions(job, rivals), methods));
    if (settings.length > FEW_POINTS) sums += sumsOf(point.job);
    if (sums <= MAX_SUMS) return point;
    throw new JobError(["scan"], `gives over ${MAX_SUMS / 4} numbers. Use fewer points, or a longer time.every.`);
  });
  const isDimensionless = points.some(({ job }) => job.model.vibronic?.isDimensionless);
  const asWritten = points.some(({ isFitted }) => isFitted) ? { time: base.time } : {};
  const specs = points.map(({ job }) => job.spec);
  for (const { output } of specs) checkNotScanned(output);
  const jobs = points.map(({ job }) => job);
  checkReferences(presentation, jobs);
  const ofOutput = checkFollowed(presentation, jobs, () => adviceFor(specs[0], jobs[0].method, methods, isFollowed));
  const spec = scan === undefined ? specs[0] : asJson(Object.assign({}, commonPart(base, specs), asWritten, { scan }));
  const doubts = [...overriddenBy(settings, overrides), ...points.flatMap((point) => point.notices), ...ofOutput];
  const notices = [...new Map(doubts.toReversed().map((notice) => [notice.path.join("."), notice])).values()].reverse();
  return {
    spec,
    axes: axes.map((_, k) => axisOf(axes, k, points, (path) => isKeyOfFile(written, methods, path))),
    points: points.map(({ label, job }) => ({ label, job })),
    notices,
    presentation:
      presentation.units && isDimensionless
        ? { ...presentation, units: withoutLengths(presentation.units) }
        : presentation,
  };
}
