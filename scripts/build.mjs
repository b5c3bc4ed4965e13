// Builds dist/. Our own code is bundled, so that a worker loads a few files and not a hundred, and so that the
// shared-memory layouts, which are enums, become constants in the hot loops. Dependencies stay outside.
import { chmodSync, readdirSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

const find = (folder, pattern) =>
  readdirSync(folder, { recursive: true })
    .map((file) => `${folder}/${file}`.replaceAll("\\", "/"))
    .filter((file) => pattern.test(file));

const entryPoints = {
  handspread: "src/cli/main.ts",
  index: "src/index.ts",
  "json-schema": "src/workload/json-schema.ts",
  "actor.worker": "actors/worker.ts",
};
// Files that a thread loads by path: src/x/NAME.worker.ts and NAME.plugin.ts become dist/NAME.worker.js and so on.
for (const file of find("src", /\.(worker|plugin)\.ts$/)) entryPoints[basename(file, ".ts")] = file;
for (const file of find("src/cli/commands", /\.ts$/)) entryPoints[`commands/${basename(file, ".ts")}`] = file;
for (const file of find("bench", /^bench\/[^/]+\.ts$/)) entryPoints[`bench/${basename(file, ".ts")}`] = file;

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints,
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20",
  sourcemap: true,
  logLevel: "warning",
});
chmodSync("dist/handspread.js", 0o755);

// Parts with a build of their own: scripts/build-NAME.mjs.
for (const script of find("scripts", /\/build-[^/]+\.mjs$/)) await import(pathToFileURL(script).href);
