/** The stepped runtime: every actor on one thread, one step at a time. It imports nothing that a browser lacks. */
import type { InspectionEvent } from "xstate";
import type { Kernel } from "../kernel/kernel.js";
import { Random, streamOf } from "../kernel/random.js";
import type { Ring } from "../sync/ring.js";
import type { Steps } from "../sync/steps.js";
import type { Actor, ActorReport } from "./actor.js";
import { Driver } from "./driver.js";

/** The mechanism. Whoever holds it chooses which actor goes next. */
export class Stepper {
  /** By actor number. */
  readonly drivers: readonly Driver[];
  private readonly coroutines: readonly Steps[];

  constructor(
    private readonly kernel: Kernel,
    actors: readonly Actor[],
    inspect?: (event: InspectionEvent) => void,
  ) {
    this.drivers = actors.map((actor) => new Driver(kernel, actor, inspect));
    this.coroutines = this.drivers.map((driver) => driver.run());
  }

  /** The numbers of the actors that can take a step. Empty only when the run is over. */
  runnable(): number[] {
    const { timeline } = this.kernel;
    const runnable: number[] = [];
    if (timeline.isOver) return runnable;
    for (let actor = 0; actor < this.drivers.length; actor++) if (!timeline.isIdle(actor)) runnable.push(actor);
    return runnable;
  }

  /** Runs an actor to its next yield. If that is for an empty ring: fill it, and step the same actor again. */
  step(actor: number): Ring | undefined {
    const { value } = this.coroutines[actor].next();
    return typeof value === "object" ? value : undefined;
  }

  reports(): ActorReport[] {
    return this.drivers.map((driver) => driver.report(0));
  }
}

export interface SteppedHost {
  /** Puts more of a trace in its ring, or ends the ring. */
  fill(ring: Ring): Promise<void>;
  /** Lets the host's event loop run, for signals and progress. */
  breathe(): Promise<void>;
}

const MILLIS_BETWEEN_BREATHS = 30;
const STEPS_BETWEEN_LOOKS = 16;

/** Runs to the end under a seeded scheduler. Nothing that the host does affects the order of steps. */
export async function runStepped(stepper: Stepper, seed: number, host: SteppedHost): Promise<void> {
  const random = new Random(streamOf(seed, -1));
  let lastBreath = performance.now();
  for (let steps = 1, runnable = stepper.runnable(); runnable.length > 0; steps++, runnable = stepper.runnable()) {
    const actor = runnable[random.below(runnable.length)];
    for (let ring = stepper.step(actor); ring !== undefined; ring = stepper.step(actor)) await host.fill(ring);
    if (steps % STEPS_BETWEEN_LOOKS === 0 && performance.now() - lastBreath > MILLIS_BETWEEN_BREATHS) {
      await host.breathe();
      lastBreath = performance.now();
    }
  }
}
