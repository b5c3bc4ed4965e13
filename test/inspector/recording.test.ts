import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import { stateOf } from "../../src/inspector/page/frames.js";
import { looksLikeRecording, readRecording } from "../../src/inspector/recording/file.js";
import { Doing } from "../../src/inspector/recording/model.js";
import { cli, expectRefusal, json, ROOT, scratch, scratchFile, start } from "../support/cli.js";
import { busy, recorded, scenarioFile, sum } from "./support.js";

const SAMPLE = join(ROOT, "test/samples/recording-v1.rec");

describe("a recording", () => {
  test.each([
    ["solaris", "threads"],
    ["aix", "threads"],
    ["classic", "stepped"],
    ["bsd", "stepped"],
    ["hpux", "stepped"],
  ])("of %s on %s ends as the run's JSON does", async (system, runtime) => {
    const args = ["--system", system, "--runtime", runtime, "--cpus", "2", "--pools", "2", "--frames", "128"];
    const { result, recording } = await recorded(scratch(), busy(), args);
    const { header, snapshots, ending } = await readRecording(recording);
    const last = snapshots.at(-1);
    expect(ending.result).toEqual(result);
    expect(last).toMatchObject({ t: 6, totals: result.counters, pools: result.pools, processes: result.processes });
    expect(result.counters.pageOuts).toBeGreaterThan(0);
    expect(sum(last.pools, "pageIns")).toBe(result.counters.pageIns);
    expect(sum(last.pools, "pageOuts")).toBe(result.counters.pageOuts);
    expect(last.processes.map(({ pageOuts }) => pageOuts)).toEqual([result.counters.pageOuts, 0]);
    for (const [actor, { entered, micros }] of last.actors.entries()) {
      const { states } = header.charts[header.actors[actor].chart];
      expect(entered).toEqual(states.map(({ name }) => result.actors[actor].entered[name] ?? 0));
      expect(micros.reduce((a, b) => a + b) / 1e6).toBeCloseTo(6, 2);
    }
    for (const [index, { at, marks, pools }] of snapshots.entries()) {
      expect(at).toBeGreaterThan(snapshots[index - 1]?.at ?? -1);
      expect([...marks].filter((mark) => /free|cached/.test(stateOf(mark))).length).toBe(sum(pools, "free"));
    }
    expect(last.rings?.length).toBe(system === "hpux" ? 2 : undefined);
  });

  test("changes nothing in a seeded run", async () => {
    const { result, source } = await recorded(scratch(), busy(), ["--runtime", "stepped", "--cpus", "2"]);
    const plain = await json(["run", source, "--runtime", "stepped", "--cpus", "2"]);
    expect({ ...result, wallSeconds: 0 }).toEqual({ ...plain, wallSeconds: 0 });
  });

  test("stays small for a huge memory and a long run", async () => {
    const idler = { name: "idler", referencesPerSecond: 1, regions: [{ kind: "anon", size: "1GiB" }] };
    const scenario = { duration: "10m", machine: { frames: 2_000_000 }, processes: [idler] };
    const { recording, report } = await recorded(scratch(), scenario, ["--runtime", "stepped"]);
    const { snapshots } = await readRecording(recording);
    expect(snapshots.length).toBeLessThan(1000);
    expect(snapshots[0].marks.length).toBe(2048);
    expect(statSync(report).size).toBeLessThan(5e6);
  });

  test("of a killed run opens, and can still be made a report", async () => {
    const folder = scratch();
    const [path, report] = [join(folder, "killed.rec"), join(folder, "killed.html")];
    const { child, done } = start(["run", scenarioFile(folder, busy({ duration: "100h" })), "-q", "--record", path]);
    const hasBegun = async () => expect((await readRecording(path)).snapshots.length).toBeGreaterThan(5);
    await vi.waitFor(hasBegun, { timeout: 200_000, interval: 200 }).finally(() => child.kill("SIGKILL"));
    await done;
    expect((await readRecording(path)).ending).toBeUndefined();
    const { status, stderr } = await cli(["inspect", path, "--report", report]);
    expect([status, existsSync(report)]).toEqual([0, true]);
    expect(stderr).toMatch(/stops before its run did/);
  });

  test("cut at any byte opens up to its last whole snapshot, or says that there is none", async () => {
    const bytes = readFileSync(SAMPLE);
    const whole = (await readRecording(SAMPLE)).snapshots;
    const path = join(scratch(), "cut.rec");
    let most = 0;
    for (let length = 2; length < bytes.length; length += 97) {
      writeFileSync(path, bytes.subarray(0, length));
      const { snapshots } = await readRecording(path).catch(({ message }) => {
        expect(message).toMatch(/ends before its (header does|first snapshot)/);
        return { snapshots: [] };
      });
      expect(snapshots.length).toBeGreaterThanOrEqual(most);
      most = snapshots.length;
      expect(snapshots.at(-1)).toEqual(whole[most - 1]);
    }
    expect(most).toBe(whole.length);
  });

  test("of version 1 opens", async () => {
    const { header, snapshots, ending } = await readRecording(SAMPLE);
    expect(header).toMatchObject({ version: 1, title: "lab-trylock", axis: "seconds" });
    expect(ending.outcome).toBe("deadlock");
    expect(snapshots.at(-1).waits.map(({ actor }) => actor)).toEqual(["logger", "pusher"]);
    expect((await cli(["inspect", SAMPLE, "--report", join(scratch(), "old.html")])).status).toBe(0);
  });

  test("opens after a Windows shell has unzipped it", async () => {
    const text = `\ufeff${gunzipSync(readFileSync(SAMPLE)).toString().replaceAll("\n", "\r\n")}`;
    const path = scratchFile("run.jsonl", Buffer.from(text, "utf16le"));
    expect(looksLikeRecording(path)).toBe(true);
    expect(await readRecording(path)).toEqual(await readRecording(SAMPLE));
  });

  const edited = (from, to) => gzipSync(gunzipSync(readFileSync(SAMPLE)).toString().replace(from, to));
  test.each([
    ["a flipped bit", () => readFileSync(SAMPLE).map((byte, at) => (at === 300 ? byte ^ 4 : byte)), /is damaged/],
    ["a newer version", () => edited('"version":1', '"version":2'), /newer handspread.*version 2/],
    ["a snapshot of the wrong shape", () => edited('"marks":"', '"marks":"AAAA'), /bad\.rec:2: .*does not fit/],
    ["a chart that leads nowhere", () => edited('"to":"watching"', '"to":"gone"'), /bad\.rec:1: .*lacks a state/],
    ["a missing field", () => edited('"lanes"', '"lines"'), /bad\.rec:2: .*damaged: lanes/],
    ["something else zipped", () => gzipSync("0041f7a0 R\n"), /not a handspread recording/],
  ])("with %s is refused", async (_, contents, cause) => {
    await expectRefusal(["inspect", scratchFile("bad.rec", contents()), "--no-open"], cause);
  });

  test("takes no option that would change the run", async () => {
    await expectRefusal(["inspect", SAMPLE, "--page-size", "8KiB", "--no-open"], /--page-size: .*cannot be changed/);
  });
});

describe("an output file", () => {
  test("is refused before the run if it cannot be written, or is an input", async () => {
    const source = scenarioFile(scratch(), busy({ duration: "100h" }));
    const before = readFileSync(source, "utf8");
    await expectRefusal(["run", source, "--report", join(scratch(), "missing", "run.html")], /no such file or folder/);
    await expectRefusal(["run", source, "--record", source], /would be written over/);
    expect(readFileSync(source, "utf8")).toBe(before);
  });
});

describe("the exports", () => {
  test("hold the JSON's samples, and slices that Perfetto will keep", async () => {
    const { result, csv, trace, recording } = await recorded(scratch(), busy(), ["--cpus", "2"]);
    const [heads, ...rows] = readFileSync(csv, "utf8")
      .trimEnd()
      .split("\n")
      .map((line) => line.split(","));
    expect(rows.map((row) => Object.fromEntries(heads.map((head, at) => [head, Number(row[at])])))).toEqual(
      result.samples,
    );

    const { traceEvents } = JSON.parse(readFileSync(trace, "utf8"));
    const ofKind = (kind) => traceEvents.filter(({ ph }) => ph === kind);
    const tracks = new Map(ofKind("M").map(({ tid, args }) => [args.name, tid]));
    expect([...tracks.keys()]).toEqual(expect.arrayContaining(result.actors.map(({ name }) => name)));
    const ends = new Map();
    for (const { tid, ts, dur } of ofKind("X").filter(({ dur }) => dur > 0)) {
      expect(ts).toBeGreaterThanOrEqual(ends.get(tid) ?? 0);
      ends.set(tid, ts + dur);
    }
    expect(ofKind("s").map(({ id }) => id)).toEqual(ofKind("f").map(({ id }) => id));
    expect(ofKind("f")).toContainEqual(expect.objectContaining({ name: "WORK", tid: tracks.get("pusher") }));
    expect(ofKind("C").findLast(({ name }) => name === "free frames").args).toEqual({ "pool 0": result.pools[0].free });

    const spans = (await readRecording(recording)).snapshots.flatMap(({ lanes }) => lanes.spans);
    const doings = new Set(
      spans.filter(([, from, to]) => to > from).map(([, , , doing, label]) => `${Doing[doing]} ${label}`),
    );
    expect([...doings]).toEqual(
      expect.arrayContaining(["Running scanning", "Sleeping sleeping", "Blocked a free frame"]),
    );
  });

  test.each(["dot", "svg"])("machine --format %s has every state and guard of the chart", async (format) => {
    const { states } = await json(["machine", "scanner"]);
    const { stdout } = await cli(["machine", "scanner", "--format", format]);
    expect(stdout).toMatch(format === "dot" ? /^digraph "scanner" \{/ : /<svg [\s\S]*<\/svg>\n$/);
    const guards = [...JSON.stringify(states).matchAll(/"guard":"(\w+)"/g)].map(([, name]) => `[${name}]`);
    for (const word of [...Object.keys(states), ...guards]) expect(stdout).toContain(word);
  });
});
