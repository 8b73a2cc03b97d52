/** A way of ending that has its own exit code and needs no stack trace. */
export class Halt extends Error {
  constructor(
    /** `refused` is bad input or usage; `stopped` can be resumed. */
    readonly kind: "failed" | "refused" | "stopped",
    message: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
