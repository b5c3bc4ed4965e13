/**
 * Solaris 7.
 *
 *   free frames
 *     cachefree   ─ the scanner starts, at slowscan. With priority paging it takes only file cache down to
 *     lotsfree    ─ where it takes any page (without priority paging, these two are the same)
 *     desfree     ─ every tick wakes it, not just every quarter second
 *     minfree     ─ the allocator wakes it too; and at throttlefree, by default the same, allocations wait
 *     pageout_reserve ─ reclaims wait too; only page-out may take a frame
 *     0           ─ it runs at fastscan
 *
 * Four times a second schedpaging gives it budgets for the quarter: pages to scan, CPU time, and writes. However often
 * it is woken, it has no more than those. It frees clean pages itself and queues dirty ones for the pusher.
 */
import { formatCount } from "../../input/units.js";
import type { Hindsight, System } from "../system.js";
import { planQuarter } from "./formulas.js";
import { derive, type SolarisTunables, TUNABLES } from "./tunables.js";
import { vmstat } from "./vmstat.js";

export const solaris: System<SolarisTunables> = {
  name: "solaris",
  description: "Solaris 7: a two-handed scanner with an interpolated rate, a pusher, and priority paging",
  defaultPageSize: 8192,
  tunables: TUNABLES,
  derive,
  watermarks: ({ pageout_reserve, throttlefree, minfree, desfree }) => ({
    reserve: pageout_reserve,
    throttle: throttlefree,
    wakeBelow: minfree,
    tickBelow: desfree,
  }),
  planScan(tunables, free) {
    if (free >= tunables.cachefree) return { rate: 0, desscan: 0, ticks: 0 };
    const { rate, desscan, ticks } = planQuarter(tunables, free);
    return { rate, desscan, ticks, handGapSeconds: tunables.handspreadpages / rate };
  },
  vmstat,
  explain,
  load: () => import("./boot.js"),
};

const REASONS_TO_STOP = {
  shortageIsOver: "it had freed enough",
  desscanIsSpent: "it had scanned its quota (fastscan, slowscan)",
  cpuIsSpent: "it had used its CPU time (max_percent_cpu)",
  queueIsFull: "the pusher's queue was full (async_request_size)",
};

function explain({ taken }: Hindsight): string[] {
  const stops = Object.entries(REASONS_TO_STOP)
    .map(([guard, reason]) => ({ reason, count: taken("scanner", `scanning BATCH_DONE [${guard}]`) }))
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count);
  if (stops.length === 0) return ["The scanner never had to run."];
  const times = (count: number): string => (count === 1 ? "once" : `${formatCount(count)} times`);
  const sentences = stops.map(({ reason, count }) => `The scanner stopped ${times(count)} because ${reason}.`);
  const capped = taken("pusher", "pushing STARTED [maxpgioIsSpent]");
  if (capped > 0) sentences.push(`The pusher stopped ${times(capped)} at maxpgio, with dirty pages still queued.`);
  return sentences;
}
