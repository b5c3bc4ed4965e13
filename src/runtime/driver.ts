/** Runs one actor: the chart names a state, the state's step runs, and its outcome goes back to the chart. */
import { type AnyStateMachine, createActor, type InspectionEvent, type StateValue } from "xstate";
import type { Kernel } from "../kernel/kernel.js";
import { type Finding, FindingError } from "../sync/finding.js";
import type { Steps } from "../sync/steps.js";
import type { Actor, ActorReport } from "./actor.js";

/** The last guard to say yes during a send. A send runs to its end, so one variable serves a whole thread. */
let decidingGuard: string | undefined;
const watchedMachines = new WeakMap<AnyStateMachine, AnyStateMachine>();

/** The same chart, with guards that own up. It is far cheaper than xstate's inspection, so it is always on. */
function withWatchedGuards(machine: AnyStateMachine): AnyStateMachine {
  const known = watchedMachines.get(machine);
  if (known) return known;
  const guards: Record<string, (args: unknown, params: unknown) => boolean> = {};
  for (const [name, guard] of Object.entries(machine.implementations.guards)) {
    // xstate resolves its own combinators, such as `and`, by their `check` property.
    if (typeof guard !== "function" || "check" in guard) continue;
    guards[name] = (args, params) => {
      const holds = guard(args as Parameters<typeof guard>[0], params);
      if (holds) decidingGuard = name;
      return holds;
    };
  }
  const watched = machine.provide({ guards });
  watchedMachines.set(machine, watched);
  return watched;
}

function innermost(value: StateValue | undefined): string {
  return typeof value === "object" ? innermost(Object.values(value)[0]) : String(value);
}

/** State → event → guard ("" for none) → count. Nested, so that counting builds no string. */
type Tally = Record<string, Record<string, Record<string, number>>>;

/** A chart's time is virtual. A host's timer would never fire on a blocked worker, and at any moment on one thread. */
const NO_CLOCK = {
  setTimeout(): never {
    throw new Error("a chart cannot delay an event; wait in a step");
  },
  clearTimeout(): void {},
};

export class Driver {
  /** The chart's present state. */
  state = "";
  finding: Finding | undefined = undefined;
  private transitions = 0;
  private readonly entered: Record<string, number> = {};
  private readonly tally: Tally = {};

  constructor(
    private readonly kernel: Kernel,
    readonly actor: Actor,
    private readonly inspect?: (event: InspectionEvent) => void,
  ) {}

  /** A finding halts the whole machine. Any other error is the caller's to deal with. */
  *run(): Steps {
    try {
      yield* this.follow();
    } catch (error) {
      if (!(error instanceof FindingError)) throw error;
      this.finding = error.finding;
      this.kernel.log.write("warn", this.actor.task, error.message, { finding: error.finding.kind });
      this.kernel.timeline.halt();
    }
  }

  report(threadId: number): ActorReport {
    const taken: Record<string, number> = {};
    for (const [state, events] of Object.entries(this.tally)) {
      for (const [event, guards] of Object.entries(events)) {
        for (const [guard, count] of Object.entries(guards))
          taken[`${state} ${event}${guard && ` [${guard}]`}`] = count;
      }
    }
    const { state, transitions, entered, finding } = this;
    return { threadId, state, transitions, entered, taken, finding };
  }

  private *follow(): Steps {
    const { kernel, actor } = this;
    const { task, steps } = actor;
    const { timeline, scheduler, log } = kernel;
    const machine = withWatchedGuards(actor.machine);
    const chart = createActor(machine, {
      id: task.name,
      inspect: this.inspect,
      clock: NO_CLOCK,
      logger: console.error,
    });
    // An error in a guard or an action does not come out of `send`. Unobserved, xstate would throw it from a timer.
    chart.subscribe({ error: () => {} });
    let snapshot = chart.start().getSnapshot();
    this.enter(innermost(snapshot.value));
    log.write("info", task, "started", { machine: machine.id });

    for (;;) {
      if (snapshot.status === "error")
        throw actor.blame ? new FindingError(actor.blame(snapshot.error)) : snapshot.error;
      // No step starts past the tick's end. That also makes the first tick a start barrier.
      if (task !== kernel.clock && task.now >= timeline.horizon) yield* task.sleepUntil(task.now);
      const from = this.state;
      const step = steps[from];
      if (step === undefined) throw new Error(`${task.name} has no step for its state "${from}"`);
      const outcome = step();
      const event = typeof outcome === "string" ? outcome : yield* outcome;
      if (snapshot.status === "done") break;

      const readings = actor.read();
      decidingGuard = undefined;
      chart.send({ type: event, readings });
      const guard: string | undefined = decidingGuard;
      const before = snapshot;
      snapshot = chart.getSnapshot();
      const to = innermost(snapshot.value);
      // xstate keeps the snapshot when a state re-enters itself, so that case has to be told from an ignored event.
      if (snapshot !== before || guard !== undefined || hasUnguarded(machine, from, event)) {
        this.count(from, event, guard ?? "");
        this.enter(to);
        scheduler.probe?.transitioned?.(task, { from, event, guard, to, readings });
        if (log.wants("debug")) log.write("debug", task, `${from} → ${to}`, { event, guard, readings });
      }
      if (task.isExploring && task !== kernel.clock) yield* task.pause(`run ${to}`);
    }
    for (;;) yield* timeline.idle(task.actor, Number.POSITIVE_INFINITY);
  }

  private enter(state: string): void {
    this.state = state;
    this.entered[state] = (this.entered[state] ?? 0) + 1;
  }

  private count(state: string, event: string, guard: string): void {
    this.tally[state] ??= {};
    this.tally[state][event] ??= {};
    const guards = this.tally[state][event];
    guards[guard] = (guards[guard] ?? 0) + 1;
    this.transitions++;
  }
}

function hasUnguarded(machine: AnyStateMachine, state: string, event: string): boolean {
  return machine.states[state]?.transitions.get(event)?.some(({ guard }) => guard === undefined) ?? false;
}
