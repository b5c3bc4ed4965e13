/** Rates from counters. Each is over a short stretch, or the daemons' bursts would make it a comb. */
import type { Snapshot } from "../recording/model.js";

export type Measure = (snapshot: Snapshot) => number;

/** For each snapshot, the one that its rate is taken against: a second before it, or less in a short run. */
export function earlierOf(snapshots: readonly Snapshot[]): Snapshot[] {
  const stretch = Math.min(1, snapshots[snapshots.length - 1].t / 10);
  let from = 0;
  return snapshots.map(({ t }, index) => {
    while (from + 1 < index && snapshots[from + 1].t <= t - stretch + 1e-9) from++;
    return snapshots[from];
  });
}

export function rateOf(measure: Measure, before: Snapshot, now: Snapshot): number {
  return now.t > before.t ? (measure(now) - measure(before)) / (now.t - before.t) : 0;
}

const WATERMARKS = ["cachefree", "lotsfree", "maxfree", "gpgslim", "desfree", "minfree"];

/** The levels of free memory that a pool's daemon goes by, from the top. One that equals lotsfree adds nothing. */
export function watermarksOf({ tunables, gauges }: Snapshot, pool: number): Record<string, number> {
  // gpgslim floats, so its tunable is only where it began. Its gauge is over all pools.
  const { gpgslim: _, ...fixed } = tunables[pool];
  const values = tunables.length === 1 ? { ...fixed, ...gauges } : fixed;
  const names = WATERMARKS.filter(
    (name) => name in values && (name !== "cachefree" || values[name] !== values.lotsfree),
  );
  return Object.fromEntries(names.map((name) => [name, values[name]]));
}
