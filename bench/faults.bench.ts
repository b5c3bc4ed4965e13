/** `faults` and `run` against libCacheSim's cachesim, whole process against whole process; then memory and start-up. */
import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { FaultsResult } from "../src/baselines/count-faults.js";
import { POLICIES, type PolicyName } from "../src/baselines/policy.js";
import { packageFile } from "../src/input/package-files.js";
import { formatSize } from "../src/input/units.js";
import { Source } from "../src/traces/source.js";
import { unpacked } from "../src/traces/unpack.js";
import {
  type Benchmark,
  type BenchOptions,
  type Figure,
  handspread,
  medians,
  peakBytes,
  seconds,
  timed,
} from "./support/measure.js";
import { type Loaded, load, writeOracleGeneral } from "./support/oracle-general.js";
import { REPLAY, replayScenario, replayTrace } from "./support/replay.js";

const PEER_NAMES: Readonly<Record<PolicyName, string>> = { fifo: "FIFO", lru: "LRU", clock: "Clock", opt: "Belady" };
const GOALS: Readonly<Record<PolicyName, number>> = { fifo: 3, lru: 3, clock: 3, opt: 2 };
const PUBLIC_TRACES = process.env.HANDSPREAD_TRACES ?? packageFile("..", "shared", "traces");

interface Subject {
  readonly name: string;
  /** Plain text. */
  readonly path: string;
  readonly frames: number;
  /** For `run`. */
  readonly scenario?: string;
}

/** P3, from the ARC paper, where the public traces are at hand. Otherwise our own example, which is far shorter. */
async function realTrace(folder: string): Promise<Subject> {
  const p3 = join(PUBLIC_TRACES, "arc", "P3.lis.zst");
  const [packed, frames] = existsSync(p3) ? [p3, 32_768] : [packageFile("examples", "sort.lackey.gz"), 32];
  const path = join(folder, "real.txt");
  for await (const chunk of await unpacked(new Source(packed).chunks(), packed)) appendFileSync(path, chunk);
  return { name: basename(packed).split(".")[0], path, frames };
}

async function* againstPeer(subject: Subject, peer: string, { folder, rounds }: BenchOptions): AsyncIterable<Figure> {
  const { name, path, frames, scenario } = subject;
  // cachesim runs Belady only on a file with this in its name.
  const binary = join(folder, "trace.oracleGeneral");
  const cachesim = (policy: PolicyName): { seconds: number; requests: number; missRatio: string } => {
    const options = ["--ignore-obj-size", "1", "--num-thread", "1"];
    const { seconds, stdout } = timed(
      peer,
      [binary, "oracleGeneral", PEER_NAMES[policy], `${frames}`, ...options],
      folder,
    );
    const [, requests, missRatio] = /(\d+) req, miss ratio ([\d.]+)/.exec(stdout) ?? [];
    return { seconds, requests: Number(requests), missRatio };
  };
  const loaded = await load(path);
  // Its Clock loads a page with the bit clear. With each reference made twice, it is the same policy as ours.
  writeOracleGeneral(binary, doubled(loaded));
  const clockTwice = cachesim("clock");
  writeOracleGeneral(binary, loaded);

  for (const policy of POLICIES) {
    let expected = clockTwice;
    const ours = (file: string) => (): number => {
      const { seconds, stdout } = handspread("faults", file, "--frames", `${frames}`, "--policy", policy, "--json");
      const { references, results }: FaultsResult = JSON.parse(stdout);
      const requests = policy === "clock" ? 2 * references : references;
      if (requests !== expected.requests || (results[0].faults / requests).toFixed(4) !== expected.missRatio) {
        throw new Error(`${policy} on ${name}: we count ${stdout}, and cachesim ${JSON.stringify(expected)}`);
      }
      return seconds;
    };
    const time = await medians(rounds, {
      peer() {
        const result = cachesim(policy);
        if (policy !== "clock") expected = result;
        return result.seconds;
      },
      text: ours(path),
      oracleGeneral: ours(binary),
      run: () => (policy === "clock" && scenario ? runSeconds(scenario) : 0),
    });
    const figure = (what: string, ourSeconds: number, atLeast: number): Figure => ({
      name: `${what}, against cachesim's ${PEER_NAMES[policy]}`,
      value: time.peer / ourSeconds,
      unit: "× as fast",
      atLeast,
      detail: `${seconds(ourSeconds)} against ${seconds(time.peer)}`,
    });
    for (const input of ["text", "oracleGeneral"] as const) {
      yield figure(`\`faults\`, ${policy}, ${name} from ${input}`, time[input], GOALS[policy]);
    }
    if (time.run > 0) yield figure(`\`run\`, solaris on threads, ${name}`, time.run, 1);
  }
  rmSync(binary);
}

function doubled({ pages, ids }: Loaded): Loaded {
  return { ids, pages: new Int32Array(2 * pages.length).map((_, at) => pages[at >> 1]) };
}

function runSeconds(scenario: string): number {
  const { seconds, stdout } = handspread("run", scenario, "--json");
  if (JSON.parse(stdout).counters.references !== REPLAY.references) throw new Error("run cut Replay short");
  return seconds;
}

/** The first fifth of Replay, once and then ten times over: the same pages, and ten times the references. */
function memory(folder: string): Figure {
  const text = readFileSync(replayTrace(folder));
  const part = text.subarray(0, text.indexOf("\n", Math.floor(text.length / 5)) + 1);
  const path = join(folder, "repeated.txt");
  const [short, long] = [1, 10].map((times) => {
    writeFileSync(path, Buffer.concat(Array(times).fill(part)));
    return peakBytes("faults", path, "--frames", `${REPLAY.frames}`, "--policy", "fifo,lru,clock");
  });
  rmSync(path);
  const detail = `${formatSize(long)} against ${formatSize(short)}`;
  return {
    name: "Memory for `faults` on a trace ten times as long",
    value: long / short,
    unit: "×",
    atMost: 1.2,
    detail,
  };
}

async function* startUp({ folder, rounds }: BenchOptions): AsyncIterable<Figure> {
  const small = join(folder, "small.txt");
  writeFileSync(small, "1\n2\n3\n4\n1\n2\n5\n".repeat(100));
  const { bare, ...commands } = await medians(3 * rounds, {
    bare: () => timed(process.execPath, ["-e", "0"]).seconds,
    "`--help`": () => handspread("--help").seconds,
    "`params`": () => handspread("params").seconds,
    "A small `faults`": () => handspread("faults", small, "--frames", "3").seconds,
  });
  for (const [name, time] of Object.entries(commands)) {
    const detail = `${Math.round(1000 * time)} ms against ${Math.round(1000 * bare)} ms`;
    yield { name: `${name}, against \`node -e 0\``, value: time / bare, unit: "×", atMost: 3, detail };
  }
}

const faults: Benchmark = async function* (options) {
  const { folder, peer } = options;
  if (peer !== undefined) {
    const scenario = replayScenario(folder, "solaris");
    yield* againstPeer({ name: "Replay", path: replayTrace(folder), frames: REPLAY.frames, scenario }, peer, options);
    yield* againstPeer(await realTrace(folder), peer, options);
  }
  yield memory(folder);
  yield* startUp(options);
};

export default faults;
