export const ERRORS = [];
