/** The entry of each piscina worker: it boots its own view of the shared kernel and runs one of the actors. */
import { threadId } from "node:worker_threads";
import type { ActorReport } from "../src/runtime/actor.js";
import { runBlocking } from "../src/runtime/blocking.js";
import { Driver } from "../src/runtime/driver.js";
import type { WorkerTask } from "../src/runtime/threads.js";
import { assemble, type WorkerBoot } from "../src/simulation/assemble.js";
import { Arena } from "../src/sync/arena.js";

export default async function runActor({ boot, actor, port }: WorkerTask<WorkerBoot>): Promise<ActorReport> {
  const { simulation, close } = await assemble(boot, Arena.attach(boot.buffers), (note) => port.postMessage(note));
  const driver = new Driver(simulation.kernel, simulation.actors[actor], simulation.inspect);
  try {
    runBlocking(driver, simulation.kernel.timeline);
  } finally {
    close();
  }
  return driver.report(threadId);
}
