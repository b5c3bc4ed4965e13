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

/** Up to this length, a table reserves far ahead. The host backs only what is touched, and copying touches. */
const EAGER_LENGTH = 2 ** 22;

/**
 * `table`, lengthened with zeros to `length` if it is shorter. Tables grow with the pages seen so far, so a memory far
 * larger than the trace costs nothing.
 */
export function withRoom<Table extends Uint8Array | Int32Array | Float64Array>(table: Table, length: number): Table {
  if (length <= table.length) return table;
  const Kind = table.constructor as new (buffer: ArrayBufferLike, offset: number, length: number) => Table;
  const fits = length * table.BYTES_PER_ELEMENT <= table.buffer.byteLength;
  const reserved = Math.max(2 * length, Math.min(64 * length, EAGER_LENGTH));
  const longer = new Kind(fits ? table.buffer : new ArrayBuffer(reserved * table.BYTES_PER_ELEMENT), 0, length);
  if (!fits) longer.set(table);
  // Fresh memory that is read before it is written costs the host two page faults, not one.
  longer.fill(0, table.length);
  return longer;
}
