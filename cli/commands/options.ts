/** What the command line hands to `run` and `worker`. */
import type { BackendName } from "../../worker/backend-policy.js";
import type { TlsArguments } from "../network.js";

export interface ComputeArguments extends TlsArguments {
  readonly threads?: number | undefined;
  readonly backend: BackendName;
  readonly waitForCoordinator: number;
}

export interface RunArguments extends ComputeArguments {
  readonly job: string;
  readonly out?: string | undefined;
  readonly set?: readonly string[] | undefined;
  readonly overwrite: boolean;
  readonly launcher: boolean;
  readonly allowChangedNumerics: boolean;
  readonly listen?: string | undefined;
  readonly advertise?: string | undefined;
  readonly waitForWorkers: number;
  readonly heartbeatTimeout: number;
}
