/** What frames, pages and time cost in memory: differences between the peaks of whole processes. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { formatSize } from "../src/input/units.js";
import { type Benchmark, medians, peakBytes } from "./support/measure.js";

const MILLIONS = 4 * 2 ** 20;

const memory: Benchmark = async function* ({ folder, rounds }) {
  /** Sweeps a heap of `pages` over and over. With too few frames, every page goes to swap. */
  const peak = (frames: number, pages: number, references: number) => (): number => {
    const path = join(folder, "memory.json");
    const scenario = {
      machine: { frames, pageSize: 4096, swap: { latency: "10us", bandwidth: "2GiB" } },
      tunables: { maxpgio: 100_000 },
      processes: [
        { name: "sweep", references, regions: [{ kind: "anon", size: 4096 * pages, pattern: "sequential" }] },
      ],
    };
    writeFileSync(path, JSON.stringify(scenario));
    return peakBytes("run", path, "--quiet");
  };
  const bytes = await medians(rounds, {
    fewFrames: peak(2 ** 20, 2 ** 19, 2 ** 19),
    manyFrames: peak(2 ** 20 + MILLIONS, 2 ** 19, 2 ** 19),
    fewPages: peak(2 ** 17, 2 ** 18, MILLIONS + 2 ** 18),
    manyPages: peak(2 ** 17, MILLIONS + 2 ** 18, MILLIONS + 2 ** 18),
    short: peak(2 ** 17, 2 ** 18, 2 ** 21),
    long: peak(2 ** 17, 2 ** 18, 10 * 2 ** 21),
  });
  yield {
    name: "Memory for each frame",
    value: (bytes.manyFrames - bytes.fewFrames) / MILLIONS,
    unit: "B",
    atMost: 64,
  };
  yield {
    name: "Memory for each page touched",
    value: (bytes.manyPages - bytes.fewPages) / MILLIONS,
    unit: "B",
    atMost: 32,
  };
  const detail = `${formatSize(bytes.long)} against ${formatSize(bytes.short)}`;
  yield { name: "Memory for a run ten times as long", value: bytes.long / bytes.short, unit: "×", atMost: 1.1, detail };
};

export default memory;
