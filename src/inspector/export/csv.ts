/** Samples as CSV. It holds numbers under the counters' names, and none of the user's text. */
import type { Recording } from "../recording/model.js";

type Row = Readonly<Record<string, number>>;

export function toCsv(samples: readonly object[]): string {
  const columns = Object.keys(samples[0]).filter((name) => /^\w+$/.test(name));
  const rows = samples.map((sample) => columns.map((name) => (sample as Row)[name]));
  return `${[columns, ...rows].map((row) => row.join(",")).join("\n")}\n`;
}

/** A run that was killed, or a schedule, has no result, so its snapshots stand in. */
export function samplesOf({ ending, snapshots }: Recording): readonly object[] {
  return (
    ending?.result?.samples ??
    snapshots.map(({ t, pools, totals }) => ({ t, free: pools.reduce((sum, { free }) => sum + free, 0), ...totals }))
  );
}
