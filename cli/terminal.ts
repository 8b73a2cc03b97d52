/** Small pieces of text for people. */

/** A user's text must not be able to send commands to the terminal. */
export function plain(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, " ");
}

/** Results go to stdout. */
export function print(text: string): void {
  process.stdout.write(`${plain(text)}\n`);
}

/** Progress and messages go to stderr. */
export function tell(text: string): void {
  process.stderr.write(`${plain(text)}\n`);
}

/** Such as "12.3 M". */
export function magnitude(value: number): string {
  const step = Math.max(0, Math.min(4, Math.floor(Math.log10(value) / 3)));
  return `${Number((value / 1000 ** step).toPrecision(3))}${["", " k", " M", " G", " T"][step]}`;
}

/** Aligns the columns of a table. The last cell of a row does not widen its column. */
export function columns(rows: readonly (readonly string[])[]): string {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [k, cell] of row.slice(0, -1).entries()) widths[k] = Math.max(widths[k] ?? 0, cell.length);
  }
  return rows
    .map((row) =>
      row
        .map((cell, k) => cell.padEnd(widths[k] ?? 0))
        .join("   ")
        .trimEnd(),
    )
    .join("\n");
}

export const COLUMNS = 80;

/** Broken between words, where it has any. */
export function wrapped(text: string): string[] {
  const line = new RegExp(`\\S.{0,${COLUMNS - 1}}(?= |$)|\\S{${COLUMNS}}`, "gu");
  return text.replace(/\s+/g, " ").trim().match(line) ?? [];
}
