/** Whether simulated CPUs really run at once. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Benchmark, handspread, medians } from "./support/measure.js";

const cpus: Benchmark = async function* ({ folder, rounds }) {
  const millionsPerSecond = (count: number) => (): number => {
    const path = join(folder, "cpu-bound.json");
    const processes = [{ name: "spin", count, regions: [{ kind: "anon", size: "8MiB", writes: 0.2 }] }];
    writeFileSync(path, JSON.stringify({ duration: "10s", machine: { cpus: count }, processes }));
    const { seconds, stdout } = handspread("run", path, "--json");
    return JSON.parse(stdout).counters.references / seconds / 1e6;
  };
  const { one, two } = await medians(rounds, { one: millionsPerSecond(1), two: millionsPerSecond(2) });
  const detail = `${two.toFixed(1)} against ${one.toFixed(1)} million references a host second`;
  yield {
    name: "Two CPU-bound processes on two CPUs, against one on one",
    value: two / one,
    unit: "×",
    atLeast: 1.5,
    detail,
  };
};

export default cpus;
