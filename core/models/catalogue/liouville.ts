import type { BuiltInModel } from "./define.js";

export const LIOUVILLE_MODELS: readonly BuiltInModel[] = [];
