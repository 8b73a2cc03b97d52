/** Resolves jobs at once, with every method loaded. */
import { loadMethods } from "../../core/methods/registry.js";
import * as study from "../../core/study/resolve.js";

export const METHODS = await loadMethods();
export const resolveJob = (written) => study.resolveJob(written, METHODS);
export const resolveStudy = (written) => study.resolveStudy(written, METHODS);
