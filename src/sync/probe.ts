/** What an observer or an explorer is told. With no probe attached, none of it is computed. */
import type { Resource } from "./resource.js";
import type { Task } from "./task.js";

export interface Transition {
  readonly from: string;
  readonly event: string;
  /** The guard that chose this transition, if it has one. */
  readonly guard: string | undefined;
  readonly to: string;
  /** What the guards were shown. */
  readonly readings: Readonly<Record<string, number | boolean>>;
}

/** A probe is called in the thread of the task concerned. `item` picks one of a resource's many, such as a page. */
export interface Probe {
  /** The task is about to yield at a point where another may run. `next` says what it will do after. */
  paused?(task: Task, next: string, resource: Resource | undefined, item: number): void;
  acquired?(task: Task, lock: Resource, item: number): void;
  released?(task: Task, lock: Resource, item: number): void;
  blocked?(task: Task, resource: Resource, item: number): void;
  woke?(task: Task, sleeper: Task): void;
  posted?(task: Task, receiver: Task, message: string): void;
  transitioned?(task: Task, transition: Transition): void;
}
