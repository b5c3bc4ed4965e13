/** Timing. The host is noisy, so a benchmark reports ratios between things that took turns within one run. */
import { spawnSync } from "node:child_process";
import { packageFile } from "../../src/input/package-files.js";

export const BIN = packageFile("dist", "handspread.js");

export interface BenchOptions {
  /** For files. It is removed afterwards. */
  readonly folder: string;
  readonly rounds: number;
  /** libCacheSim's `cachesim`. */
  readonly peer: string | undefined;
}

export interface Figure {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  readonly atMost?: number;
  readonly atLeast?: number;
  /** The measurements behind it. */
  readonly detail?: string;
}

/** The default export of each file in bench/. */
export type Benchmark = (options: BenchOptions) => AsyncIterable<Figure>;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Runs the contenders in turn, `rounds` times over, and gives each one's median. */
export async function medians<Name extends string>(
  rounds: number,
  contenders: Readonly<Record<Name, () => number | Promise<number>>>,
): Promise<Record<Name, number>> {
  const names = Object.keys(contenders) as Name[];
  const results = names.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, name] of names.entries()) results[index].push(await contenders[name]());
  }
  return Object.fromEntries(names.map((name, index) => [name, median(results[index])])) as Record<Name, number>;
}

/** Runs a whole process, which must succeed. */
export function timed(program: string, args: readonly string[], cwd?: string): { seconds: number; stdout: string } {
  const startedAt = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: "utf8", maxBuffer: 2 ** 30, cwd });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${error ?? stderr}`);
  return { seconds: (performance.now() - startedAt) / 1000, stdout };
}

export function handspread(...args: string[]): { seconds: number; stdout: string } {
  return timed(process.execPath, [BIN, ...args]);
}

/** The most memory that a handspread command ever has resident, workers included. */
export function peakBytes(...args: string[]): number {
  // On Linux, maxRSS starts from the parent's size.
  const report = `import { existsSync, readFileSync } from "node:fs";
    import { isMainThread } from "node:worker_threads";
    const status = "/proc/self/status";
    const kilobytes = () =>
      existsSync(status) ? /VmHWM:\\s*(\\d+)/.exec(readFileSync(status, "utf8"))[1] : process.resourceUsage().maxRSS;
    if (isMainThread) process.on("exit", () => console.log(String(kilobytes())));`;
  const { stdout } = timed(process.execPath, [
    "--import",
    `data:text/javascript,${encodeURIComponent(report)}`,
    BIN,
    ...args,
  ]);
  return 1024 * Number(stdout.trimEnd().split("\n").at(-1));
}

export function seconds(value: number): string {
  return `${value.toFixed(2)} s`;
}
