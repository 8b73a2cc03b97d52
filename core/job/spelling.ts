/**
 * Rewrites a job as typed into the spelling that its declarations have. Keys and choices may be in any letter case, and a
 * count may be written as any other number. The keys of a record are the user's names, and text is the user's own, so
 * both stay as they are. So does whatever cannot be understood, for validation to refuse.
 */
import * as z from "zod";
import { JobError, type Path } from "./errors.js";
import { formsAt, keysOf, wordsOf } from "./forms.js";
import { ownWord } from "./typography.js";
import { splitQuantity } from "./units.js";

type Forms = readonly z.core.$ZodType[];

const TRUTH = { true: true, yes: true, on: true, false: false, no: false, off: false };

function respellKey(forms: Forms, key: string): string {
  return forms.some((form) => form instanceof z.ZodRecord) ? key : (ownWord(key, keysOf(forms)) ?? key);
}

function respellText(forms: Forms, text: string): unknown {
  const word = ownWord(text, wordsOf(forms));
  if (word !== undefined || forms.some((form) => form instanceof z.ZodString)) return word ?? text;
  if (forms.some((form) => form instanceof z.ZodBoolean)) {
    const truth = ownWord(text, Object.keys(TRUTH) as (keyof typeof TRUTH)[]);
    if (truth) return TRUTH[truth];
  }
  const number = forms.some((form) => form instanceof z.ZodNumber) ? splitQuantity(text) : undefined;
  return number?.unit === "" ? number.value : text;
}

/** A map from its entries, of which two may have become one key. */
export function mapOf<Value>(entries: readonly (readonly [string, Value])[], path: Path): Record<string, Value> {
  const seen = new Set<string>();
  for (const [key] of entries) {
    if (seen.has(key))
      throw new JobError([...path, key], "appears twice, in different letter case or spelling. Keep one.");
    seen.add(key);
  }
  return Object.fromEntries(entries);
}

export function respell(forms: Forms, value: unknown, path: Path): unknown {
  if (typeof value === "string") return respellText(forms, value);
  if (forms.length === 0 || typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item, k) => respell(formsAt(forms, k), item, [...path, k]));
  const entries = Object.entries(value).map(([written, part]): [string, unknown] => {
    const key = respellKey(forms, written);
    return [key, respell(formsAt(forms, key), part, [...path, key])];
  });
  return mapOf(entries, path);
}

/** A path and the value to be put there, as scans and `--set` give them. */
export function respellSetting(forms: Forms, written: Path, value: unknown): { path: Path; value: unknown } {
  const path: (string | number)[] = [];
  let here = forms;
  for (const step of written) {
    const key = typeof step === "string" ? respellKey(here, step) : step;
    here = formsAt(here, key);
    path.push(key);
  }
  return { path, value: respell(here, value, path) };
}
