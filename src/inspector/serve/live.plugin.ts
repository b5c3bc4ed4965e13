/** In a live run the workers only keep journals and stop at the gate. The main thread does the rest while they wait. */
import type { Plugin } from "../../simulation/assemble.js";
import { Gate } from "../../sync/gate.js";
import { TICK } from "../../sync/timeline.js";
import type { Simulation } from "../../systems/boot.js";
import { Observer } from "../observe/observer.js";

/** It is emitted on the main thread alone, so it crosses no port. */
export interface LiveMachine {
  readonly simulation: Simulation;
  readonly observer: Observer;
  readonly gate: Gate;
}

const live: Plugin = (simulation, _, emit: (machine: LiveMachine) => void) => {
  const { arena, timeline } = simulation.kernel;
  const observer = new Observer(simulation);
  const gate = new Gate(arena, timeline);
  timeline.onRest = () => gate.pass(timeline.horizon / TICK);
  if (arena.isFresh) emit({ simulation, observer, gate });
  return undefined;
};

export default live;
