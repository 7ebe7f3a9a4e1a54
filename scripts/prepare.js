// What `npm ci`, `npm pack` and an install from a git URL run.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const cwd = fileURLToPath(new URL("..", import.meta.url));

if (!existsSync(`${cwd}/node_modules/esbuild`)) {
  execSync("npm ci --ignore-scripts --include=dev --global=false --location=project --prefix .", {
    cwd,
    stdio: ["ignore", 2, 2],
  });
}
process.argv.push("--types");
await import("./build.js");
