// Test files share a process. One that calls an engine directly would leave its names, at times 100,000 of them, in
// the table that every later call of the library copies. So each file works in a table like those of the library.
import { beforeAll, expect } from "vitest";
import { nameTableForCall, withNames } from "../../src/api/name-tables.ts";
import { followNameTable } from "../../src/parser/name-cache.ts";
import { currentNameTable, setNameTable } from "../../src/parser/names.ts";

beforeAll(() => {
  // These test how the library itself chooses its tables.
  if (/[\\/]test[\\/]api[\\/]/.test(expect.getState().testPath)) return undefined;
  const outer = currentNameTable();
  setNameTable(nameTableForCall());
  followNameTable();
  return () => {
    setNameTable(outer);
    followNameTable();
    // The end of a call drops a table that is full.
    withNames(() => {});
  };
});
