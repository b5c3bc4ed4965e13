/** A recording in the Trace Event format, which Perfetto and chrome://tracing open. Its times are in microseconds. */
import { joinLanes, trackOf } from "../recording/lanes.js";
import { Doing, type Recording } from "../recording/model.js";

const pid = 1;
/** The tasks' tracks follow it. */
const NOTES_TRACK = 1;

export function toChromeTrace({ header, snapshots, ending }: Recording): string {
  const { spans, arrows, gaps } = joinLanes(snapshots);
  // A schedule's step is shown as a millisecond.
  const micros = (place: number): number => (header.axis === "steps" ? place / 1000 : place);
  const events: object[] = [{ ph: "M", pid, name: "process_name", args: { name: `handspread ${header.title}` } }];
  const ends = new Map<number, number>();

  const track = (tid: number, name: string): number => {
    if (ends.has(tid)) return tid;
    ends.set(tid, 0);
    events.push({ ph: "M", pid, tid, name: "thread_name", args: { name } });
    return tid;
  };
  const taskTrack = (task: number, doing: Doing): number =>
    track(
      NOTES_TRACK + 1 + trackOf(task, doing),
      `${header.tasks[task]}${doing === Doing.Blocked ? " waits for" : ""}`,
    );
  /** Perfetto drops slices that overlap without nesting, so each starts no sooner than the last one ended. */
  const slice = (tid: number, from: number, to: number, name: string, cat: string): void => {
    const ts = Math.max(micros(from), ends.get(tid) ?? 0);
    const dur = Math.max(0, micros(to) - ts);
    ends.set(tid, ts + dur);
    events.push({ ph: "X", pid, tid, ts, dur, name, cat });
  };

  for (const [from, to] of gaps) slice(track(NOTES_TRACK, "recording"), from, to, "not recorded", "gap");
  for (const [task, from, to, doing, label] of spans.toSorted((a, b) => a[1] - b[1] || a[2] - b[2])) {
    slice(taskTrack(task, doing), from, to, label, Doing[doing].toLowerCase());
  }
  for (const [id, [sender, receiver, at, label]] of arrows.entries()) {
    const common = { pid, ts: micros(at), name: label || "wake-up", cat: label ? "message" : "wake-up" };
    // A flow needs a slice at each end, and a process that is not waiting has none of its own.
    const ends = [
      { task: sender, ph: "s" },
      { task: receiver, ph: "f" },
    ];
    for (const { task, ph } of ends) {
      const tid = taskTrack(task, Doing.Running);
      events.push({ ...common, ph: "X", tid, dur: 0 }, { ...common, ph, tid, id: id + 1, bp: "e" });
    }
  }
  for (const { at, pools, processes, totals } of snapshots) {
    const counter = (name: string, args: object) =>
      events.push({ ph: "C", pid, ts: micros(Math.round(at * 1e6)), name, args });
    counter("free frames", Object.fromEntries(pools.map(({ id, free }) => [`pool ${id}`, free])));
    counter("resident pages", Object.fromEntries(processes.map(({ name, resident }) => [name, resident])));
    counter("pages so far", { scanned: totals.scanned, in: totals.pageIns, out: totals.pageOuts });
  }
  const otherData = { system: header.config.system, outcome: ending?.outcome, finding: ending?.finding?.message };
  return JSON.stringify({ traceEvents: events, displayTimeUnit: "ms", otherData });
}
