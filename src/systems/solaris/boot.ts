/** Solaris's daemons and callouts. */
import { Pageout } from "../../../actors/pageout.js";
import { pusherActor } from "../../../actors/pusher.js";
import { scannerActor } from "../../../actors/scanner.js";
import { pusherMachine } from "../../../machines/pusher.js";
import { scannerMachine } from "../../../machines/scanner.js";
import type { Kernel } from "../../kernel/kernel.js";
import type { Process } from "../../kernel/process.js";
import { SECOND, TICK } from "../../sync/timeline.js";
import { decayDeficit, smooth } from "../averages.js";
import type { Daemons } from "../system.js";
import { deficitForExec, planQuarter, QUARTERS } from "./formulas.js";
import type { SolarisTunables } from "./tunables.js";

export const machines = [scannerMachine, pusherMachine];

export function boot(kernel: Kernel, tunables: readonly SolarisTunables[]): Daemons {
  const pageouts = kernel.pools.map((pool) => new Pageout(kernel, pool, tunables[pool.id]));
  const averages = kernel.arena.record({ avefree: kernel.config.frames, avefree30: kernel.config.frames });

  function schedpaging(pageout: Pageout): void {
    const { pool, budget, deficit } = pageout;
    const quarter = planQuarter(tunables[pool.id], pool.free, deficit.value, pool.needfree);
    budget.steps = quarter.desscan;
    budget.cpuNanos = quarter.ticks * TICK;
    budget.writes = quarter.writes;
    pageout.updateListening();
    if (pageout.shortfall > 0) pageout.scanner.post(kernel.clock, "TIMER");
    pageout.wakePusher(kernel.clock);
  }

  function eachSecond(): void {
    averages.avefree = smooth(averages.avefree, kernel.free, 5);
    averages.avefree30 = smooth(averages.avefree30, kernel.free, 30);
    for (const { deficit, pool } of pageouts) {
      deficit.value = decayDeficit(deficit.value, Math.max(1, Math.floor(tunables[pool.id].maxpgio / 2)));
    }
  }

  kernel.policy.onExec = (process: Process): void => {
    const { pool, deficit } = pageouts[kernel.placement.intended(process).id];
    for (const { kind, pages } of process.config.regions) {
      const segment = { pages, pageSize: kernel.config.pageSize };
      if (kind === "text") deficit.add(deficitForExec(tunables[pool.id], segment, pool.free, deficit.value));
    }
  };

  return {
    actors: pageouts.flatMap((pageout) => [
      scannerActor(kernel, pageout),
      ...(pageout.pusher ? [pusherActor(kernel, pageout, pageout.pusher)] : []),
    ]),
    callouts: [
      { periodNanos: SECOND, fire: eachSecond },
      { periodNanos: SECOND / QUARTERS, fire: () => pageouts.forEach(schedpaging) },
    ],
    gauges: () => ({
      deficit: pageouts.reduce((sum, { deficit }) => sum + deficit.value, 0),
      avefree: averages.avefree,
      avefree30: averages.avefree30,
      po_share: Math.max(...pageouts.map(({ state }) => state.poShare)),
    }),
  };
}
