import type { Method } from "../method.js";

export const MAPPING_METHODS: readonly Method[] = [];
