/** The whole threaded kernel against a bare clock loop, on the same file. Both are whole processes. */
import { packageFile } from "../src/input/package-files.js";
import { SYSTEMS } from "../src/systems/index.js";
import { type Benchmark, handspread, medians, seconds, timed } from "./support/measure.js";
import { REPLAY, replayScenario, replayTrace } from "./support/replay.js";

const replay: Benchmark = async function* ({ folder, rounds }) {
  const bareClock = [
    packageFile("dist/bench/bare-clock.js"),
    replayTrace(folder),
    `${REPLAY.frames}`,
    `${REPLAY.pages}`,
  ];
  for (const { name } of SYSTEMS) {
    const { bare, ours } = await medians(rounds, {
      bare: () => timed(process.execPath, bareClock).seconds,
      ours() {
        const { seconds, stdout } = handspread("run", replayScenario(folder, name), "--json");
        if (JSON.parse(stdout).counters.references !== REPLAY.references) throw new Error(`${name} cut Replay short`);
        return seconds;
      },
    });
    const detail = `${seconds(ours)} against ${seconds(bare)}`;
    yield { name: `Replay on ${name}, against a bare clock loop`, value: ours / bare, unit: "×", atMost: 10, detail };
  }
};

export default replay;
