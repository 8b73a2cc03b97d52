/** Builds the kernel of an ensemble once for all the threads of a process, and for all the points of a scan that can share it. */

import type { Program } from "../../kernel/graph.js";
import { type Backend, type Image, Kernel } from "../../kernel/kernel.js";
import { RANDOM_KEY } from "../../kernel/random.js";
import type { InitialConditions } from "../../models/initial.js";
import { PACKET, packetNumbers } from "../../models/nuclear/packet.js";
import type { Job } from "../method.js";

export interface Sharing {
  readonly job: Job;
  /** Whatever else the kernel depends on. */
  readonly variant: unknown;
  readonly packet: InitialConditions | undefined;
  readonly randomKey: readonly number[];
}

const isGaussian = (packet: InitialConditions | undefined): packet is InitialConditions =>
  packet !== undefined && !packet.modes && !packet.points;

function keyOf({ job: { spec }, variant, packet }: Sharing): string {
  if (!isGaussian(packet)) return JSON.stringify([spec, variant]);
  const initial = { ...spec.initial, position: 0, momentum: 0, width: Boolean(packet.width) };
  return JSON.stringify([{ ...spec, title: 0, seed: 0, samples: 0, initial }, packet.state, variant]);
}

/** The `handles` must be plain data. */
export function sharedKernel<Handles>(
  sharing: Sharing,
  backend: Backend,
  lanes: number,
  traced: () => { program: Program; handles: Handles },
): { kernel: Kernel; handles: Handles } {
  const build = (): { program: Program; handles: Handles; image: Image } => {
    const { program, handles } = traced();
    return { program: { ...program, entries: [] }, handles, image: backend.compile({ ...program, lanes }).image };
  };
  const { program, handles, image } = backend.once ? backend.once(keyOf(sharing), build) : build();
  const kernel = new Kernel(program, { compile: () => backend.load(image) }, lanes);
  const { packet, randomKey } = sharing;
  const inputs = { [RANDOM_KEY]: randomKey, ...(isGaussian(packet) && { [PACKET]: packetNumbers(packet) }) };
  for (const [name, numbers] of Object.entries(inputs))
    for (const start of program.inputs[name] ?? []) kernel.data.set(numbers, start);
  return { kernel, handles };
}
