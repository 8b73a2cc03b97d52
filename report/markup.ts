/** HTML and SVG in which text can only ever be text: a string is escaped unless it has been made as markup. */

export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  // Positions in a plot need no more than this.
  if (typeof content === "number") return String(Math.round(10 * content) / 10);
  if (typeof content !== "string") return content ? content.map(sourceOf).join("") : "";
  // XML has no way to write most control characters.
  return content.replace(/[&<>"']|[^\P{Cc}\n\t]|\p{Cs}|[\ufffe\uffff]/gu, (sign) => ENTITIES[sign] ?? " ");
}

/** A template tag. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.reduce((source, part, k) => source + sourceOf(contents[k - 1]) + part));
}
