export const RELAXNG_CODES = {};
