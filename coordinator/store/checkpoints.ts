/**
 * The saved work of a run: a file of complete subtrees for each stage, and one for each block that has paused.
 * Every file names the calculation that it belongs to and carries a checksum, so any that is missing, stale or damaged
 * is simply computed again. docs/results.md gives the format.
 */

import fs from "node:fs";
import path from "node:path";
import type { Job, Saved, Segment, Stage } from "../../core/dynamics/method.js";
import type { Subtree } from "../../core/estimators/reduction.js";
import { isNode, type Span, unitsOf } from "../../core/estimators/reduction.js";
import {
  packedLength,
  packTally,
  type TallyShape,
  unpackTally,
  withLackingFields,
} from "../../core/estimators/tally.js";
import { withValue } from "../../core/job/paths.js";
import type { JobSpec } from "../../core/job/schema.js";
import { withInherited } from "../../core/study/inheritance.js";
import { storedFormOf } from "../../core/study/stored-form.js";
import { bytesOf, numbersOf, sha256 } from "../../proto/bytes.js";
import type { Work } from "../schedule/work.js";
import { errorCode, flushFolder, makeFolder, namesIn, removeDrafts, removeMatching, replaceFile } from "./files.js";

const FOLDER = "checkpoints";
const NAME = /^(\d+-[\w-]+)\.(?:tally|(\d+)\.state)$/;
const CHECKSUM_BYTES = 32;

interface Header {
  readonly key: string;
  readonly numerics: string;
  /** `units` tells a last block that was not full from the same block of an extended run. */
  readonly spans: readonly (Span & { readonly units: number })[];
  readonly progress?: number;
  /** The supplementary fields that the tallies have. */
  readonly supplementary?: readonly string[];
  /** What a larger job needs in order to take the tallies over. */
  readonly lineage?: { readonly key: string; readonly shape: TallyShape; readonly layout: unknown };
}

/** JSON with its keys in order, so that the same data always has the same hash. */
export function canonicalJson(value: unknown): string {
  const sorted = (_: string, part: unknown): unknown =>
    typeof part === "object" && part !== null && !Array.isArray(part)
      ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)))
      : part;
  return JSON.stringify(value, sorted);
}

/** All that decides the tally of a block. The number of units does not, nor the target that sets it. */
function keyOf(calculation: Job, { name, blockSize, input }: Stage, shape: TallyShape): string {
  const { samples: _, target: __, ...job } = storedFormOf(calculation);
  const order = [calculation.model.coordinates.map((coordinate) => coordinate.name), Object.keys(shape)];
  return sha256(canonicalJson({ job, name, blockSize, shape, order }), input ? bytesOf(input) : "").toString("hex");
}

/** As `keyOf`, less the settings that may grow. Undefined for a stage whose work does not outlast that. */
function lineageKeyOf(calculation: Job, stage: Stage): string | undefined {
  const [paths, lineage] = [calculation.method.growth?.paths, stage.lineage?.()];
  if (!paths || !lineage) return undefined;
  const spec = paths.reduce((job, path) => withValue(job, path, undefined) as JobSpec, calculation.spec);
  const key = keyOf({ ...calculation, spec }, stage, lineage.inherit ? {} : stage.shape);
  return sha256(key, canonicalJson(lineage.identity)).toString("hex");
}

/** That of a file's tallies, which may lack some of the stage's supplementary fields. */
function storedShape({ shape }: Stage, { supplementary = [] }: Pick<Header, "supplementary">): TallyShape {
  return Object.fromEntries(
    Object.entries(shape).filter(([name, field]) => !field.supplementary || supplementary.includes(name)),
  );
}

const isOf = (header: Header, job: Job, stage: Stage): boolean =>
  header.key === keyOf(job, stage, storedShape(stage, header));

function subtreesIn(spans: Header["spans"], shape: TallyShape, numbers: Float64Array): (Subtree & { units: number })[] {
  let at = 0;
  return spans.map((span) => {
    const packed = numbers.slice(at, at + packedLength(shape, span.units));
    at += packed.length;
    return { ...span, tally: unpackTally(shape, span.units, packed) };
  });
}

export interface CheckpointOptions {
  /** The numerics of this build first, and then any whose tallies may be mixed with its own. */
  readonly numerics: readonly string[];
  guard?(): void;
  warn?(message: string): void;
}

export class Checkpoints {
  private readonly folder: string;
  /** For each stage, the blocks that have a state on disk, with the segment that it holds if that is known. */
  private readonly states = new Map<string, Map<number, Segment | undefined>>();
  private readonly keys = new WeakMap<Stage, string>();

  constructor(
    directory: string,
    private readonly options: CheckpointOptions,
  ) {
    this.folder = path.join(directory, FOLDER);
    for (const name of namesIn(this.folder)) {
      const [, stem, block] = NAME.exec(name) ?? [];
      if (block !== undefined) this.statesOf(stem).set(Number(block), undefined);
    }
  }

  /** Makes the folder ready for writing. */
  static prepare(directory: string, discard: boolean): void {
    const folder = path.join(directory, FOLDER);
    makeFolder(folder);
    removeDrafts(folder);
    if (discard) removeMatching(folder, NAME);
  }

  load(point: number, job: Job, stage: Stage): Saved {
    const stem = `${point}-${stage.name}`;
    const fits = (span: Header["spans"][number]): boolean =>
      isNode(stage, span) && unitsOf(stage, span).count === span.units;
    const file = this.read(`${stem}.tally`, this.options.numerics);
    const isOwn = file !== undefined && isOf(file.header, job, stage);
    const inherit = stage.lineage?.().inherit;
    const isKin = !isOwn && file?.header.lineage !== undefined && file.header.lineage.key === lineageKeyOf(job, stage);
    const { header, numbers } =
      file && (isOwn || (isKin && !inherit)) ? file : { header: undefined, numbers: new Float64Array() };
    const shape = storedShape(stage, header ?? {});
    const lacking = Object.keys(stage.shape).filter((name) => !(name in shape) && !name.includes(":"));
    if (header && lacking.length > 0) {
      this.options.warn?.(
        `The saved work is from a version that did not measure ${lacking.join(" and ")}, so this run leaves that out.`,
      );
    }
    const subtrees = subtreesIn(header?.spans ?? [], shape, numbers)
      .filter(fits)
      .map(({ first, size, units, tally }) => ({ first, size, tally: withLackingFields(stage.shape, units, tally) }));
    const segments = new Map<number, Segment>();
    const states = this.statesOf(stem);
    for (const block of states.keys()) {
      // Another build may lay its state out differently.
      const saved = this.read(`${stem}.${block}.state`, this.options.numerics.slice(0, 1));
      if (!saved || !isOf(saved.header, job, stage)) continue;
      if (!saved.header.spans.every((span) => span.first === block && fits(span))) continue;
      segments.set(block, { state: saved.numbers, progress: saved.header.progress ?? 0 });
      states.set(block, segments.get(block));
    }
    const earlier = file?.header.lineage;
    if (!file || !earlier || !isKin || !inherit) return { subtrees, segments };
    const finished = subtreesIn(file.header.spans, earlier.shape, file.numbers);
    return withInherited({ subtrees, segments }, inherit(earlier.layout, finished));
  }

  /** Tallies go first, as they are small and matter most if time runs out. */
  async save(works: readonly Work[]): Promise<void> {
    // States are noted before the tallies are, so that none is removed for a block whose tally is not yet on disk.
    const paused = works.map(({ segments }) => new Map(segments));
    for (const work of works) {
      const { shape } = work.stage;
      const subtrees = work.reduction.subtrees();
      const packed = subtrees.map((subtree) => packTally(shape, unitsOf(work.stage, subtree).count, subtree.tally));
      if (subtrees.length > 0) await this.write(work, "tally", subtrees, packed);
    }
    for (const [k, work] of works.entries()) await this.saveStates(work, paused[k]);
    await flushFolder(this.folder);
  }

  private async saveStates(work: Work, segments: ReadonlyMap<number, Segment>): Promise<void> {
    const stem = `${work.point}-${work.stage.name}`;
    const onDisk = this.statesOf(stem);
    for (const [first, segment] of segments) {
      if (onDisk.get(first) === segment) continue;
      await this.write(work, `${first}.state`, [{ first, size: 1 }], [segment.state], segment.progress);
      onDisk.set(first, segment);
    }
    for (const first of onDisk.keys()) {
      if (segments.has(first)) continue;
      this.options.guard?.();
      await fs.promises.rm(path.join(this.folder, `${stem}.${first}.state`), { force: true });
      onDisk.delete(first);
    }
  }

  private key(job: Job, stage: Stage): string {
    const key = this.keys.get(stage) ?? keyOf(job, stage, stage.shape);
    this.keys.set(stage, key);
    return key;
  }

  private statesOf(stem: string): Map<number, Segment | undefined> {
    const states = this.states.get(stem) ?? new Map();
    this.states.set(stem, states);
    return states;
  }

  private write(
    { point, job, stage }: Work,
    ending: string,
    spans: readonly Span[],
    numbers: readonly Float64Array[],
    progress?: number,
  ): Promise<void> {
    const sized = spans.map(({ first, size }) => ({ first, size, units: unitsOf(stage, { first, size }).count }));
    const supplementary = Object.keys(stage.shape).filter((name) => stage.shape[name].supplementary);
    const kinship = ending === "tally" ? lineageKeyOf(job, stage) : undefined;
    const header: Header = {
      key: this.key(job, stage),
      numerics: this.options.numerics[0],
      spans: sized,
      progress,
      supplementary,
      ...(kinship && { lineage: { key: kinship, shape: stage.shape, layout: stage.lineage?.().layout } }),
    };
    const parts = [`${JSON.stringify(header)}\n`, ...numbers.map(bytesOf)];
    return replaceFile(
      path.join(this.folder, `${point}-${stage.name}.${ending}`),
      [...parts, sha256(...parts)],
      this.options,
    );
  }

  private read(name: string, numerics: readonly string[]): { header: Header; numbers: Float64Array } | undefined {
    let bytes: Buffer;
    try {
      bytes = fs.readFileSync(path.join(this.folder, name));
    } catch (error) {
      if (errorCode(error) === "ENOENT") return undefined;
      throw error;
    }
    const content = bytes.subarray(0, Math.max(0, bytes.length - CHECKSUM_BYTES));
    if (!sha256(content).equals(bytes.subarray(content.length))) {
      this.options.warn?.(`The checkpoint ${name} is damaged, so its work is done again.`);
      return undefined;
    }
    const headerEnd = content.indexOf("\n");
    const header: Header = JSON.parse(content.toString("utf8", 0, headerEnd));
    if (!numerics.includes(header.numerics)) return undefined;
    return { header, numbers: numbersOf([content.subarray(headerEnd + 1)]) };
  }
}
