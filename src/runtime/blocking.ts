/** A worker's side of the threaded runtime: it answers each of its actor's yields by blocking the thread. */
import { Yield } from "../sync/steps.js";
import type { Timeline } from "../sync/timeline.js";
import type { Driver } from "./driver.js";

export function runBlocking(driver: Driver, timeline: Timeline): void {
  const { actor } = driver.actor.task;
  for (const yielded of driver.run()) {
    if (yielded === Yield.Block) timeline.blockWhileIdle(actor);
    else if (typeof yielded === "object") yielded.blockWhileEmpty();
    if (timeline.isOver) return;
  }
}
