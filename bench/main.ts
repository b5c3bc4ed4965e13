/** npm run bench -- [NAME…] [--rounds N] [--peer PATH]. Each NAME.bench.ts here is a benchmark. */
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { oneOf } from "../src/input/errors.js";
import { parseCount } from "../src/input/units.js";
import type { Benchmark, Figure } from "./support/measure.js";

function describe({ name, value, unit, atMost, atLeast, detail }: Figure): string {
  const isMissed = value > (atMost ?? Infinity) || value < (atLeast ?? -Infinity);
  const goal = atMost === undefined ? (atLeast === undefined ? "" : `at least ${atLeast}`) : `at most ${atMost}`;
  return `| ${name} | ${Number(value.toPrecision(3))} ${unit} | ${goal}${isMissed ? ": **missed**" : ""} | ${detail ?? ""} |`;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: "string", default: "3" }, peer: { type: "string" } },
});
// Node.js would load these at every start, which is no part of what is measured.
delete process.env.NODE_EXTRA_CA_CERTS;
const here = new URL(".", import.meta.url);
const known = readdirSync(here).flatMap((file) => /^(.+)\.bench\.js$/.exec(file)?.[1] ?? []);
const names = positionals.length > 0 ? positionals.map((name) => oneOf("benchmark", name, known)) : known;
const rounds = parseCount(values.rounds, 1, 100, "--rounds");
const peer = values.peer && resolve(values.peer);
const folder = mkdtempSync(join(tmpdir(), "handspread-bench-"));

console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node.js ${process.version}; medians of ${rounds}\n`);
console.log("| Measure | Result | Goal | From |\n|---|---|---|---|");
try {
  for (const name of names) {
    const { default: benchmark }: { default: Benchmark } = await import(new URL(`${name}.bench.js`, here).href);
    for await (const figure of benchmark({ folder, rounds, peer })) console.log(describe(figure));
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
