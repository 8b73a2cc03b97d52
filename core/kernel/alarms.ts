/** Flags in each lane, which code deep inside a step can raise without their being carried through its state. */
import type { Program } from "./graph.js";
import { LaneArray } from "./memory.js";
import { currentProgram } from "./trace.js";
import { type Mask, select } from "./values.js";

const flags = new WeakMap<Program, Map<string, LaneArray>>();

function flagOf(name: string): LaneArray {
  const own = flags.get(currentProgram()) ?? new Map<string, LaneArray>();
  const flag = own.get(name) ?? new LaneArray(1);
  flags.set(currentProgram(), own.set(name, flag));
  return flag;
}

export const isAlarmRaised = (name: string): Mask => flagOf(name).get(0).equals(1);
export const raiseAlarm = (name: string, where: Mask): void =>
  flagOf(name).set(0, select(where, 1, flagOf(name).get(0)));
export const clearAlarm = (name: string): void => flagOf(name).set(0, 0);
