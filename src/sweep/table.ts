/** A sweep for the terminal: a row for each combination, with means over its seeds. */
import { printable } from "../input/errors.js";
import { formatCount } from "../input/units.js";
import type { RunResult } from "../report/result.js";
import { table } from "../report/table.js";
import { type Combination, describeCombination, describeValue } from "./grid.js";
import type { Metric } from "./metrics.js";
import type { SweepResult } from "./result.js";
import { type Estimate, estimate } from "./statistics.js";

export interface Row {
  readonly values: Combination;
  /** A run that a finding cut short would drag the mean down, so it is not among these. */
  readonly completed: RunResult[];
}

export function rowsOf({ cells }: SweepResult): Row[] {
  const rows = new Map<string, Row>();
  for (const { values, result } of cells) {
    const key = JSON.stringify(values);
    const row = rows.get(key) ?? { values, completed: [] };
    rows.set(key, row);
    if (result.outcome === "completed") row.completed.push(result);
  }
  return [...rows.values()];
}

export function describeSeeds({ seeds }: SweepResult): string {
  if (seeds.length === 1) return `seed ${seeds[0]}`;
  return `mean of ${seeds.length} seeds, with its 95% confidence interval`;
}

export function sweepTable(sweep: SweepResult, metrics: readonly Metric[]): string[] {
  const rows = rowsOf(sweep);
  if (rows.length === 0) return [];
  const names = Object.keys(sweep.vary);
  const isShort = rows.some(({ completed }) => completed.length < sweep.seeds.length);
  const columns = [
    ...names.map((name) => [name, ...rows.map(({ values }) => describeValue(values[name]))]),
    ...(isShort ? [["runs", ...rows.map(({ completed }) => `${completed.length}/${sweep.seeds.length}`)]] : []),
    ...metrics.map((metric) => [metric.name, ...columnOf(metric, rows)]),
  ];
  const lines = columns[0].map((_, line) => columns.map((column) => column[line]));
  const heading = printable(`${sweep.scenario}: ${describeSeeds(sweep)}`);
  return [heading, "", ...table(lines, "l".repeat(names.length).padEnd(columns.length, "r"))];
}

/** With the same decimals all the way down, and the ± signs in line. */
function columnOf({ of }: Metric, rows: readonly Row[]): string[] {
  const samples = rows.map(({ completed }) => completed.map(of));
  const estimates = samples.map((values): Estimate | undefined => (values.length > 0 ? estimate(values) : undefined));
  const largest = estimates.reduce((most, found) => Math.max(most, found?.mean ?? 0), 0);
  const isWhole = largest >= 1000 || samples.every((values) => values.every(Number.isInteger));
  const decimals = Math.min(6, Math.max(1, 2 - Math.floor(Math.log10(largest))));
  const spell = (value: number): string => (isWhole ? formatCount(value) : value.toFixed(decimals));
  const margins = estimates.map((found) => (found?.margin === undefined ? "" : ` ± ${spell(found.margin)}`));
  const width = margins.reduce((most, margin) => Math.max(most, margin.length), 0);
  return estimates.map((found, row) => (found ? spell(found.mean) : "-") + margins[row].padEnd(width));
}

/** A line for each cell that failed or ended in a finding. */
export function describeTrouble({ cells, failures }: SweepResult): string[] {
  const place = (values: Combination, seed: number): string => `${describeCombination(values)} seed=${seed}`.trim();
  return [
    ...cells.flatMap(({ values, seed, result: { outcome, finding } }) =>
      finding ? [`${place(values, seed)}: finding: ${outcome}. ${finding.message}`] : [],
    ),
    ...failures.map(
      ({ values, seed, failure: { kind, message } }) =>
        `${place(values, seed)}: failed${kind === "bug" ? ", and not for bad input" : ""}: ${message}`,
    ),
  ].map(printable);
}
