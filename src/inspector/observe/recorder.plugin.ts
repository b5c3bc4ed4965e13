/** Takes snapshots between ticks, in whichever thread finds the machine at rest. It adds no step to the run. */
import type { Plugin } from "../../simulation/assemble.js";
import { TICK } from "../../sync/timeline.js";
import type { About, Header, Snapshot } from "../recording/model.js";
import { Observer } from "./observer.js";

/** Each thread has its own port, so snapshots can overtake each other. `serial` gives their order. */
export type RecorderNote = { readonly header: Header } | { readonly serial: number; readonly snapshot: Snapshot };

const SNAPSHOTS_IN_A_DURATION = 720;

/**
 * A run may end long before its duration, or have none, so snapshots start a tick apart and spread out as time goes on.
 * The longest run possible takes about two thousand.
 */
function intervalAt(nanos: number, duration: number | null): number {
  const wanted = duration === null ? nanos / 128 : Math.min(nanos / 24, duration / SNAPSHOTS_IN_A_DURATION);
  return Math.max(1, Math.floor(wanted / TICK)) * TICK;
}

const recorder: Plugin<About> = (simulation, about, emit: (note: RecorderNote) => void) => {
  const { arena, timeline } = simulation.kernel;
  const observer = new Observer(simulation);
  const progress = arena.record({ serial: 0, dueAt: 0 });
  const take = (): void => emit({ serial: progress.serial++, snapshot: observer.snapshot() });
  timeline.onRest = () => {
    const { tickStart, horizon } = timeline;
    if (tickStart < progress.dueAt || horizon >= timeline.end) return;
    take();
    const interval = intervalAt(horizon, simulation.config.durationNanos);
    progress.dueAt = Math.ceil(horizon / interval) * interval;
  };
  if (!arena.isFresh) return undefined;
  emit({ header: observer.header(about) });
  return take;
};

export default recorder;
