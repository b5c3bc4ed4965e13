/** What the textbook policies have in common. Each loads a page when it faults, and counts only dirty evictions. */

export const POLICIES = ["fifo", "lru", "clock", "opt"] as const;
export type PolicyName = (typeof POLICIES)[number];

export interface Counts {
  readonly faults: number;
  readonly writebacks: number;
}

/** A policy that needs no knowledge of the future, at one size of memory. */
export interface OnlinePolicy extends Counts {
  /** `references` are packed as `Access` describes, and their pages are all below `pages`. */
  run(references: Int32Array, pages: number): void;
}

/**
 * `table`, or a longer copy of it with at least `length` entries. Tables grow with the pages seen so far, so a memory
 * far larger than the trace costs nothing.
 */
export function withRoom<Table extends Uint8Array | Int32Array | Float64Array>(table: Table, length: number): Table {
  if (length <= table.length) return table;
  const longer = new (table.constructor as new (length: number) => Table)(Math.max(length, 2 * table.length));
  longer.set(table);
  return longer;
}
