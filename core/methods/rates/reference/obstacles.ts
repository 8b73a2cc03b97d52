/** Why a calculation has no value for a model. A worker reports the place of the reason in its method's list. */

class Obstacle extends Error {
  /** `code` counts from 1, so that 0 means none. `detail` is a number that the reason quotes. */
  constructor(
    readonly code: number,
    readonly detail: number,
  ) {
    super(`Obstacle ${code} was not caught.`);
  }
}

export interface Obstacles<Name> {
  refuse(name: Name, detail?: number): never;
  reasonOf(code: number, detail?: number): string;
}

/** Stored runs hold the codes, so a new reason goes last. */
export function obstaclesOf<Name extends string>(
  reasons: Record<Name, string | ((detail: number) => string)>,
): Obstacles<Name> {
  const names = Object.keys(reasons) as Name[];
  return {
    refuse(name, detail = 0) {
      throw new Obstacle(names.indexOf(name) + 1, detail);
    },
    reasonOf(code, detail = 0) {
      const reason: string | ((detail: number) => string) = reasons[names[code - 1]];
      return typeof reason === "string" ? reason : reason(detail);
    },
  };
}

/** The value, or else the obstacle to it. */
export function attempt<Value>(compute: () => Value): { value?: Value; code: number; detail: number } {
  try {
    return { value: compute(), code: 0, detail: 0 };
  } catch (error) {
    if (error instanceof Obstacle) return error;
    throw error;
  }
}
