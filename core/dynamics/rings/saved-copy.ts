import type { LaneArray } from "../../kernel/memory.js";
import type { Real } from "../../kernel/values.js";
import type { Group, Site } from "./group.js";

/** A copy of the positions or the velocities, to come back to. */
export class SavedCopy {
  private readonly copies: LaneArray[];

  constructor(
    private readonly groups: readonly Group[],
    private readonly what: "position" | "velocity",
  ) {
    this.copies = groups.map((group) => group.array());
  }

  save(): void {
    for (const [k, group] of this.groups.entries())
      group.each(({ at }) => this.copies[k].set(at, group[this.what].get(at)));
  }

  restore(factor = 1): void {
    for (const [k, group] of this.groups.entries()) {
      const saved = ({ at }: Site): Real => this.copies[k].get(at).mul(factor);
      if (this.what === "position") group.move(saved);
      else group.each((site) => group.velocity.set(site.at, saved(site)));
    }
  }
}
