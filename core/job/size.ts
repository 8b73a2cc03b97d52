/** A small file can expand without end through its aliases, and an object can contain itself. */
import { JobError } from "./errors.js";

export const MAX_NESTING = 40;
/** Each value counts as one, and each character of text as one more. */
const MAX_SIZE = 8_000_000;

/** Returns its size, added to that of what came `before`. */
export function checkSize(job: unknown, excess = "with its aliases written out. Shorten it.", before = 0): number {
  let size = before;
  const visit = (value: unknown, depth: number): void => {
    size += typeof value === "string" ? 1 + value.length : 1;
    if (depth > MAX_NESTING) {
      throw new JobError(
        [],
        `is nested over ${MAX_NESTING} levels deep, or contains itself. Check its aliases (*name).`,
      );
    }
    if (size > MAX_SIZE) {
      throw new JobError([], `has over ${MAX_SIZE} values and characters ${excess}`);
    }
    if (typeof value === "bigint") throw new JobError([], `holds the BigInt ${value}. Use an ordinary number.`);
    if (typeof value !== "object" || value === null) return;
    if (Array.isArray(value)) for (const item of value) visit(item, depth + 1);
    else for (const part of Object.entries(value).flat()) visit(part, depth + 1);
  };
  visit(job, 0);
  return size;
}
