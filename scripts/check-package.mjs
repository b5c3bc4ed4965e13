// Installs the package outside the checkout, as a user would, and tries each part that loads a file of its own.
// It installs what `npm pack` makes; with --git, this repository's last commit by its git URL.
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const folder = mkdtempSync(join(tmpdir(), "handspread-package-"));
const bin = join(folder, "node_modules/.bin/handspread");
const inFolder = { cwd: folder, encoding: "utf8" };

function handspread(command, expectedStatus = 0) {
  const { status, stdout, stderr } = spawnSync(bin, command.split(" "), inFolder);
  assert.equal(status, expectedStatus, `handspread ${command}\n${stderr}`);
  return stdout;
}

function install() {
  const { name, version } = JSON.parse(readFileSync("package.json", "utf8"));
  const fromGit = process.argv.includes("--git");
  if (!fromGit) execFileSync("npm", ["pack", "--silent", "--pack-destination", folder]);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  const source = fromGit ? `git+${pathToFileURL(".")}` : `./${name}-${version}.tgz`;
  execFileSync("npm", ["install", "--silent", "--no-audit", "--no-fund", "--prefer-offline", source], inFolder);
  cpSync(join(folder, "node_modules/handspread/examples"), join(folder, "examples"), { recursive: true });
}

function checkCommands() {
  const { actors } = JSON.parse(handspread("run shared-libs --duration 2s --json"));
  assert(actors.every(({ threadId }) => threadId > 0));
  const ours = handspread("run --memory 8MiB --duration 2s --daemon examples/daemons/second-chance.ts --json");
  assert.match(JSON.parse(ours).daemon.name, /second-chance/);
  assert.equal(JSON.parse(handspread("explore --without trylock --json", 1)).outcome, "deadlock");
  assert.equal(JSON.parse(handspread("sweep --duration 1s --vary frames=64,128 --json")).cells.length, 2);
  assert.equal(JSON.parse(handspread("faults examples/sort.lackey.gz --frames 16 --json")).format, "lackey");
  assert.match(handspread("machine scanner --format svg"), /<svg/);
  handspread("run --duration 1s --report report.html");
  assert.match(readFileSync(join(folder, "report.html"), "utf8"), /<script/);
}

async function checkInspector() {
  const server = spawn(bin, ["inspect", "shared-libs", "--port", "0", "--no-open"], { cwd: folder });
  const closed = once(server, "close");
  try {
    const [line] = await Promise.race([once(server.stdout, "data"), closed]);
    const response = await fetch(/http:\/\/127\.0\.0\.1\S+/.exec(String(line))[0]);
    assert.match(await response.text(), /<script/);
  } finally {
    server.kill("SIGINT");
    await closed;
  }
}

/** The example in docs/library.md must compile against the shipped types, run, and let its process end. */
function checkLibrary() {
  const [, example] = /```ts\n([\s\S]*?)```/.exec(readFileSync("docs/library.md", "utf8"));
  writeFileSync(join(folder, "example.ts"), example);
  const types = ["--types", "node", "--typeRoots", resolve("node_modules/@types"), "--skipLibCheck"];
  const options = ["--strict", "--module", "nodenext", "--target", "es2023", ...types];
  const tsc = spawnSync(resolve("node_modules/.bin/tsc"), [...options, "example.ts"], inFolder);
  assert.equal(tsc.status, 0, tsc.stdout);
  const { status, stdout, stderr } = spawnSync(process.execPath, ["example.js"], inFolder);
  assert.deepEqual([status, stderr], [0, ""]);
  const promised = [...example.matchAll(/console\.log.*\/\/ (.*)/g)].map(([, line]) => line);
  assert.deepEqual(stdout.trimEnd().split("\n"), promised);
}

try {
  install();
  checkCommands();
  await checkInspector();
  checkLibrary();
  console.log("The installed package works.");
} finally {
  rmSync(folder, { recursive: true, force: true });
}
