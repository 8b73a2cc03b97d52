/** Dotted paths into a job, such as `initial.momentum.0`, as scans and `--set` use them. */
import { JobError, type Path } from "./errors.js";
import { isMap } from "./fields.js";

export function parsePath(dotted: string): Path {
  return dotted
    .replace(/\[(\d+)\]/g, ".$1")
    .split(".")
    .map((key) => (/^\d+$/.test(key) ? Number(key) : key));
}

/** Whether one path lies inside the other. It serves to place a fault, so letter case does not count. */
export function overlap(a: Path, b: Path): boolean {
  return a.slice(0, b.length).every((key, k) => `${key}`.toLowerCase() === `${b[k]}`.toLowerCase());
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce<unknown>(
    (value, key) =>
      typeof value === "object" && value !== null && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined,
    root,
  );
}

/** A copy of `root` with `value` at `path`. Missing maps are made; a list grows only at its end. Undefined removes a key. */
export function withValue(root: unknown, path: Path, value: unknown, depth = 0): unknown {
  if (depth === path.length) return value;
  const key = path[depth];
  const parent = path.slice(0, depth).join(".") || "the job";
  const container = root ?? (typeof key === "number" ? [] : {});
  const child = (): unknown => withValue(valueAt(container, [key]), path, value, depth + 1);
  if (Array.isArray(container)) {
    if (typeof key === "number" && key <= container.length) return container.toSpliced(key, 1, child());
    throw new JobError(path, `does not exist: ${parent} is a list of ${container.length}. Count its places from 0.`);
  }
  if (isMap(container) && key !== "" && key !== "__proto__") {
    const { [key]: _, ...others } = container;
    const part = child();
    return part === undefined ? others : { ...container, [key]: part };
  }
  throw new JobError(path, `does not exist: ${parent} has no part "${key}". Check the path.`);
}
