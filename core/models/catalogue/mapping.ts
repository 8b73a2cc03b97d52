import type { BuiltInModel } from "./define.js";

export const MAPPING_MODELS: readonly BuiltInModel[] = [];
