// Stands in for bin/xmlsmith.js under `npm run coverage`, and runs the modules whose lines are counted.
import { fileURLToPath } from "node:url";
import { saveCoverage } from "./coverage.js";

const { start } = await import("../../.cache/modules/commands/program/start.js");
process.on("exit", saveCoverage);
process.on("SIGTERM", () => process.exit(2));
start({ path: fileURLToPath(import.meta.url) });
