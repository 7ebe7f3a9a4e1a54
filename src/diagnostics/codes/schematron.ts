export const SCHEMATRON_CODES = {};
