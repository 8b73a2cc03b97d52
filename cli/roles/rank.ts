/** What every rank of a `diabat run` knows. */

import type { Intent } from "../../coordinator/store/manifest.js";
import type { FlatDocument } from "../../core/study/flat.js";
import type { Study } from "../../core/study/resolve.js";
import { thisBuild } from "../../proto/build.js";
import type { ThreadPool } from "../../worker/pool.js";
import type { RunArguments } from "../commands/options.js";
import type { Launch } from "../launcher.js";

export interface Rank {
  readonly given: RunArguments;
  readonly launch: Launch;
  readonly study: Study;
  /** In place of the usual summary. */
  readonly summarise?: (document: FlatDocument) => string;
  readonly directory: string;
  readonly pool: ThreadPool;
  readonly signal: AbortSignal;
}

export function intentOf({ study, given }: Rank): Intent {
  return { study, build: thisBuild(), overwrite: given.overwrite, allowChangedNumerics: given.allowChangedNumerics };
}
