/** Whether a sweep uses the cores that it has, and what more pools cost the host. */
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { formatCount } from "../src/input/units.js";
import { RUNTIMES } from "../src/report/result.js";
import { type Benchmark, BIN, type Figure, handspread, medians, seconds, timed } from "./support/measure.js";

/** Twelve cells of about equal cost. */
const SWEEP = ["sweep", "file-flood", "--vary", "priority_paging=0,1", "--seeds", "6"];

/** The same references and about the same paging, however many pools there are. */
const PAGING = {
  machine: { memory: "256MiB", pageSize: "4KiB", cpus: 8, files: { latency: "1us", bandwidth: "64GiB" } },
  // Each pool cuts these down to the most that it allows.
  tunables: { fastscan: 1_000_000, slowscan: 100_000 },
  processes: Array.from({ length: 8 }, (_, cpu) => ({
    name: `p${cpu}`,
    cpus: [cpu],
    references: 1_500_000,
    referencesPerSecond: 1_000_000,
    regions: [
      { kind: "anon", size: "1MiB", writes: 0.2, weight: 49 },
      { kind: "file", file: `data-${cpu}`, size: "1GiB", pattern: "sequential" },
    ],
  })),
};

async function acrossCores(rounds: number): Promise<Figure> {
  // Given one job and two cores, V8 would still compile and collect on the second. taskset takes that away.
  const canPin = spawnSync("taskset", ["-c", "0,1", "true"]).status === 0;
  const on = (cores: string, jobs: string) => (): number => {
    const args = [...SWEEP, "--jobs", jobs];
    return (canPin ? timed("taskset", ["-c", cores, process.execPath, BIN, ...args]) : handspread(...args)).seconds;
  };
  const { one, two } = await medians(rounds, { one: on("0", "1"), two: on("0,1", "2") });
  const detail = `${seconds(two)} against ${seconds(one)} for 12 cells, ${canPin ? "pinned with taskset" : "by --jobs"}`;
  return { name: "A sweep on two cores, against one", value: one / two, unit: "×", atLeast: 1.7, detail };
}

async function acrossPools(scenario: string, runtime: string, rounds: number): Promise<Figure> {
  const work: Record<string, string> = {};
  const withPools = (pools: string) => (): number => {
    const { seconds, stdout } = handspread("run", scenario, "--pools", pools, "--runtime", runtime, "--json");
    const { references, faults } = JSON.parse(stdout).counters;
    work[pools] = `${formatCount(references)} references and ${formatCount(faults)} faults`;
    return seconds;
  };
  const { one, eight } = await medians(rounds, { one: withPools("1"), eight: withPools("8") });
  return {
    name: `Host time on 8 CPUs with 8 pools, against 1 pool (${runtime})`,
    value: eight / one,
    unit: "×",
    atMost: 2,
    detail: `${seconds(eight)} for ${work[8]}, against ${seconds(one)} for ${work[1]}`,
  };
}

const sweep: Benchmark = async function* ({ folder, rounds }) {
  if (availableParallelism() > 1) yield await acrossCores(rounds);
  const scenario = join(folder, "pools.json");
  writeFileSync(scenario, JSON.stringify(PAGING));
  for (const runtime of RUNTIMES) yield await acrossPools(scenario, runtime, rounds);
};

export default sweep;
