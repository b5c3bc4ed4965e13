/**
 * One run of a program, with its caller as the scheduler.
 *
 * A step runs one actor from one pause or wait to the next. A schedule is the list of the actors that took the steps.
 *
 * No schedule can starve an actor across a tick, since a tick ends only when all have reached its end. Within a tick
 * one can: an actor may spin at no cost in virtual time, waiting for another that is never chosen. So once time has
 * stood still for long, the session allows only round-robin, and only a spin that outlasts that is a livelock.
 */
import type { Finding } from "../sync/finding.js";
import { joinProbes, type Probe } from "../sync/probe.js";
import { findStuck } from "../sync/wait-graph.js";
import type { Program } from "./program.js";

/** The fair phase begins after this share of the program's patience. */
const UNFAIR_SHARE = 0.2;

export const NOBODY = -1;

export class Session<Run extends Program = Program> {
  /** Who may take the next step. It is empty once the run is over, and each step overwrites it. */
  readonly runnable: number[] = [];
  readonly schedule: number[] = [];
  finding: Finding | undefined = undefined;
  /** Who took the last step, if it could take the next too. To choose anyone else is a preemption. */
  running = NOBODY;
  preemptions = 0;
  /** Whether the fair phase ever took a choice away. */
  wasMadeFair = false;

  private horizon: number;
  private stepsAtStandstill = 0;

  constructor(
    readonly program: Run,
    observer?: Probe,
  ) {
    const { scheduler } = program;
    const lastPausedAt = scheduler.tasks.map(() => 0);
    const stopwatch: Probe = {
      paused: ({ id, now }) => {
        if (now !== lastPausedAt[id]) this.stepsAtStandstill = 0;
        lastPausedAt[id] = now;
      },
    };
    scheduler.isExploring = true;
    scheduler.probe = joinProbes(joinProbes(stopwatch, observer), scheduler.probe);
    // The order in which actors reach the start barrier changes nothing, so it is no part of a schedule.
    for (const { actor } of scheduler.actors) program.step(actor);
    this.horizon = scheduler.timeline.horizon;
    this.look(NOBODY);
  }

  get isOver(): boolean {
    return this.runnable.length === 0;
  }

  /** The choice that preempts nobody. */
  get calmest(): number {
    return this.running === NOBODY ? this.runnable[0] : this.running;
  }

  /** `actor` must be runnable. */
  step(actor: number): void {
    if (this.running !== NOBODY && actor !== this.running) this.preemptions++;
    this.schedule.push(actor);
    this.stepsAtStandstill++;
    this.program.step(actor);
    this.look(actor);
  }

  private look(last: number): void {
    const { runnable, program } = this;
    const { timeline } = program.scheduler;
    this.running = NOBODY;
    const { isOver } = timeline;
    if (isOver) {
      this.finding = program.verdict();
    } else if (timeline.horizon !== this.horizon) {
      // The last step ended a tick, and nobody has begun the next: the machine is at rest.
      this.horizon = timeline.horizon;
      this.stepsAtStandstill = 0;
      this.finding = findStuck(program.scheduler);
    } else if (this.stepsAtStandstill > program.patience) {
      this.finding = this.spinners();
    }

    let count = 0;
    for (let actor = 0; actor < timeline.actorCount && !isOver && this.finding === undefined; actor++) {
      if (timeline.isIdle(actor)) continue;
      runnable[count++] = actor;
      if (actor === last) this.running = actor;
    }
    while (runnable.length > count) runnable.pop();

    if (count > 1 && this.stepsAtStandstill > UNFAIR_SHARE * program.patience) {
      runnable.splice(0, count, runnable.find((actor) => actor > last) ?? runnable[0]);
      this.running = NOBODY;
      this.wasMadeFair = true;
    }
  }

  private spinners(): Finding {
    const { actors } = this.program.scheduler;
    const names = [...new Set(this.schedule.slice(-4 * actors.length))].sort().map((actor) => actors[actor].name);
    const message = `${names.join(" and ")} went on stepping under a fair schedule, and virtual time stood still.`;
    return { kind: "livelock", message };
  }
}

/** How often a schedule changes from one actor to another. */
export function switchesIn(schedule: readonly number[]): number {
  return schedule.reduce((sum, actor, step) => sum + Number(step > 0 && actor !== schedule[step - 1]), 0);
}
