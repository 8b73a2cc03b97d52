/** Joins the work that a stage has saved with that which it takes over from a smaller one. */
import type { Saved } from "../dynamics/method.js";

export function withInherited(saved: Saved, inherited: Saved | undefined): Saved {
  if (!inherited) return saved;
  const isNew = (block: number): boolean =>
    !saved.subtrees.some(({ first, size }) => block >= first && block < first + size);
  return {
    subtrees: [...saved.subtrees, ...inherited.subtrees.filter(({ first }) => isNew(first))],
    segments: new Map([...inherited.segments, ...saved.segments]),
  };
}
