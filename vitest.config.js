import { dirname, join } from "node:path";
import { defineConfig } from "vitest/config";
import { moduleOf } from "./test/support/modules.js";

/** Gives a test that imports a source file the module that was compiled from it. */
const compiledModules = {
  name: "compiled-modules",
  enforce: "pre",
  resolveId: (path, importer) => (path.startsWith(".") && importer ? moduleOf(join(dirname(importer), path)) : null),
};

/**
 * Tests run much code briefly, and keep every core busy. V8 then saves a third of the time by optimizing less eagerly
 * and collecting garbage on one thread. Versions after Node 20 have no interrupt budget to set.
 */
const V8_FLAGS = [
  "--max-inlined-bytecode-size-cumulative=120",
  "--single-threaded-gc",
  ...(process.versions.node.startsWith("20.") ? ["--interrupt-budget=500000"] : []),
];

export default defineConfig({
  test: {
    reporters: ["dot"],
    // By default one core is left to Vitest itself, which has little to do here.
    maxWorkers: "100%",
    projects: [
      {
        plugins: [compiledModules],
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/interop/**"],
          globalSetup: ["test/support/modules.js"],
          setupFiles: ["test/support/setup.ts", "test/support/name-table.ts"],
          server: { deps: { external: [/\/\.cache\/modules\//] } },
          // The engines are then loaded and optimized once for each core, and not once for each test file.
          isolate: false,
          execArgv: V8_FLAGS,
          testTimeout: 60_000,
        },
      },
      {
        test: {
          name: "interop",
          include: ["test/interop/**/*.test.ts"],
          setupFiles: ["test/support/setup.ts"],
          // These tests try the real executable on real files.
          env: { XMLSMITH_TEST_PROCESSES: "1" },
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
});
