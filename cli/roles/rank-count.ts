/** Tells how many of the launched ranks have joined, so that an allocation is never wasted in silence. */
import { tell } from "../terminal.js";

/** After the first, a line comes only if the count has changed, and ever more rarely. */
const LINE_SECONDS = { first: 6, most: 600 };

export class RankCount {
  private readonly joined = new Set([0]);
  private told = 0;
  private timer: NodeJS.Timeout | undefined;

  /** `size` is undefined where the launcher does not give it. */
  constructor(private readonly size: number | undefined) {
    this.tellAfter(LINE_SECONDS.first);
  }

  add(rank: number): void {
    this.joined.add(rank);
    if (this.joined.size === this.size) this.tell();
  }

  close(): void {
    clearTimeout(this.timer);
    this.tell(true);
  }

  private tellAfter(seconds: number): void {
    this.timer = setTimeout(() => {
      this.tell();
      this.tellAfter(Math.min(LINE_SECONDS.most, 2 * seconds));
    }, 1000 * seconds);
  }

  private tell(isOver = false): void {
    const count = this.joined.size;
    if (count === this.told) return;
    this.told = count;
    const [noun, verb] = count === 1 ? ["rank", "has"] : ["ranks", "have"];
    if (this.size === undefined) {
      tell(`${count} ${noun} ${verb} joined, counting this one. The launcher does not say how many it started.`);
    } else {
      const rest =
        count < this.size && !isOver ? " The rest are idle; those that have started say why on their stderr." : "";
      tell(`${count} of ${this.size} ranks ${verb} joined, counting this one.${rest}`);
    }
  }
}
