// Rewrites what is generated: the charts in docs/, and the JSON Schema. With --check it only says what is out of date.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { scenarioJsonSchema } from "../dist/json-schema.js";

const mermaid = (name) =>
  execFileSync(process.execPath, ["dist/handspread.js", "machine", name, "--format", "mermaid"], { encoding: "utf8" });

const withCharts = (text) =>
  text.replace(
    /(<!-- chart: ([\w-]+) -->\n+```mermaid\n)[\s\S]*?```/g,
    (_, head, name) => `${head}${mermaid(name)}\`\`\``,
  );

const pages = readdirSync("docs").flatMap((file) => (file.endsWith(".md") ? [`docs/${file}`] : []));
const wanted = [
  ...pages.map((path) => [path, withCharts(readFileSync(path, "utf8"))]),
  ["schema/scenario.schema.json", `${JSON.stringify(scenarioJsonSchema(), null, 2)}\n`],
];
for (const [path, text] of wanted) {
  if (existsSync(path) && readFileSync(path, "utf8") === text) continue;
  if (process.argv.includes("--check")) {
    console.log(`${path} is out of date: run npm run docs`);
    process.exitCode = 1;
  } else {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
}
