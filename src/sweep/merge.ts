/** Joins the shards of a sweep, or says which are missing. */
import { InputError } from "../input/errors.js";
import { cellCount } from "./grid.js";
import { type Manifest, Store, type StoredCell } from "./store.js";

const MAX_NAMED = 50;

export interface Merged {
  readonly manifest: Manifest;
  /** Every cell, by its number. */
  readonly cells: ReadonlyMap<number, StoredCell>;
}

/** The folders may overlap: a cell's result is the same wherever it ran. */
export function merge(folders: readonly string[]): Merged {
  const stores = folders.map((folder) => Store.open(folder));
  const [{ manifest, folder: first }] = stores;
  for (const store of stores) store.demand(manifest, `it cannot be merged with ${first}`);
  const cells = new Map<number, StoredCell>();
  for (const store of stores) {
    for (const index of store.list()) {
      const known = cells.get(index);
      if (known === undefined || "failure" in known) cells.set(index, store.read(index));
    }
  }
  if (cells.size < cellCount(manifest)) throw new InputError(describeMissing(cellCount(manifest), cells));
  return { manifest, cells };
}

function describeMissing(total: number, cells: ReadonlyMap<number, StoredCell>): string {
  const fact = `${total - cells.size} of the ${total} cells ${total - cells.size === 1 ? "is" : "are"} not there`;
  const count = [...cells.values()].reduce((most, { shards }) => Math.max(most, shards), 1);
  if (count === 1) return `the sweep is unfinished: ${fact}; run it again and it will go on`;

  const gaps = { missing: [] as string[], unfinished: [] as string[] };
  for (let shard = 0; shard < Math.min(count, total); shard++) {
    const found = Array.from({ length: Math.ceil((total - shard) / count) }, (_, at) => cells.has(shard + at * count));
    if (found.includes(false)) gaps[found.includes(true) ? "unfinished" : "missing"].push(`${shard}/${count}`);
  }
  const clauses = Object.entries(gaps)
    .filter(([, shards]) => shards.length > 0)
    .map(([state, shards]) => {
      const more = shards.length > MAX_NAMED ? ` and ${shards.length - MAX_NAMED} more` : "";
      const names = `${shards.slice(0, MAX_NAMED).join(", ")}${more}`;
      return shards.length === 1 ? `shard ${names} is ${state}` : `shards ${names} are ${state}`;
    });
  return `${clauses.join(", and ")}: ${fact}`;
}
