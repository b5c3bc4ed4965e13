// The manual is kept true by running it.
import { exec, execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { configure } from "../src/simulation/configure.js";
import { loadScenario } from "../src/workload/scenario.js";
import { BIN, scratch, scratchFile } from "./support/cli.js";

const PAGES = ["README.md", ...readdirSync("docs").flatMap((file) => (file.endsWith(".md") ? [`docs/${file}`] : []))];
const read = (page) => readFileSync(page, "utf8");
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n([\\s\\S]*?)^\`\`\``, "gm"))].map(([, text]) => text);
const commandsOf = (page) =>
  blocks(page, "sh").flatMap((block) =>
    block
      .replaceAll("\\\n", "")
      .split("\n")
      .filter((line) => /^[^#]/.test(line)),
  );

test.each(PAGES.filter((page) => commandsOf(page).length > 0))("the commands in %s work", async (page) => {
  const cwd = scratch();
  cpSync("examples", join(cwd, "examples"), { recursive: true });
  mkdirSync(join(cwd, "bin"));
  symlinkSync(BIN, join(cwd, "bin/handspread"));
  const env = { ...process.env, PATH: join(cwd, "bin") + delimiter + process.env.PATH };
  for (const command of commandsOf(page)) {
    const { code = 0, stderr } = await promisify(exec)(command, { cwd, env, maxBuffer: 2 ** 28 }).catch(
      (error) => error,
    );
    expect(code, `${command}\n${stderr}`).toBe(Number(/# exits (\d+)/.exec(command)?.[1] ?? 0));
  }
});

test("the example in the scenario reference is a good scenario", () => {
  const scenario = loadScenario(scratchFile("s.yaml", blocks("docs/scenarios.md", "yaml")[0]));
  expect(configure(scenario, {}).config.processes).toHaveLength(2);
});

test("the charts and the JSON Schema are those of today's code", async () => {
  const { stdout, code = 0 } = await promisify(execFile)("node", ["scripts/docs.mjs", "--check"]).catch(
    (error) => error,
  );
  expect([stdout, code]).toEqual(["", 0]);
});

test("every link and every test that a page names is there", () => {
  const missing = PAGES.flatMap((page) => [
    ...[...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => join(dirname(page), target)),
    ...[...read(page).matchAll(/\btest\/[\w/-]+\.test\.ts/g)].map(([path]) => path),
  ]).filter((path) => !existsSync(path));
  expect(missing).toEqual([]);
});
