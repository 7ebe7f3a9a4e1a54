// What `npm ci`, `npm pack` and an install from a git URL run.
import { execSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, readdirSync, realpathSync, renameSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = realpathSync(fileURLToPath(new URL("..", import.meta.url)));

/**
 * To prepare a git clone, npm runs `npm install` in it, and that inherits `--global`. It then sets aside the folder that
 * the real install is filling, and puts there a link to the clone, which is about to be deleted. This undoes that.
 */
function undoLinkToClone() {
  const { npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: isGitInstall } = process.env;
  if (!isGitInstall || prefix === undefined) return;
  const modules = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules");
  const installed = join(modules, "xmlsmith");
  if (!existsSync(installed) || !lstatSync(installed).isSymbolicLink() || realpathSync(installed) !== root) return;
  const setAside = readdirSync(modules)
    .filter((name) => name.startsWith(".xmlsmith-"))
    .map((name) => join(modules, name))
    .find((folder) => !existsSync(join(folder, "package.json")));
  unlinkSync(installed);
  if (setAside === undefined) mkdirSync(installed);
  else renameSync(setAside, installed);
}

undoLinkToClone();
// For the same reason, the clone may lack the tools that build it.
if (!existsSync(join(root, "node_modules/esbuild"))) {
  execSync("npm ci --ignore-scripts --include=dev --global=false --location=project --prefix .", {
    cwd: root,
    stdio: ["ignore", 2, 2],
  });
}
process.argv.push("--all");
await import("./build.js");
