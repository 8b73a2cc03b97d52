import type { Method } from "../method.js";

export const LIOUVILLE_METHODS: readonly Method[] = [];
