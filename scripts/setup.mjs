// Installs the dependencies if they are missing or older than the lockfile, so that `npm start` works on a fresh clone.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
const wanted = Object.keys({ ...packages[""].dependencies, ...packages[""].devDependencies });

const isInstalled = (name) => {
  const manifest = `node_modules/${name}/package.json`;
  const locked = packages[`node_modules/${name}`].version;
  return existsSync(manifest) && JSON.parse(readFileSync(manifest, "utf8")).version === locked;
};

if (!wanted.every(isInstalled)) {
  // npm's own output goes to standard error: standard output belongs to the command that follows.
  execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", { stdio: ["ignore", 2, 2] });
}
