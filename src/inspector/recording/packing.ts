/** Snapshots as JSON. Each leaves out the tunables and the pages that are as they were in the one before. */
import type { Snapshot } from "./model.js";

export interface Packed extends Omit<Snapshot, "marks" | "pages" | "tunables"> {
  readonly tunables?: Snapshot["tunables"];
  /** In base 64. */
  readonly marks: string;
  /** A cell, its new page, the next cell, and so on. */
  readonly moves: readonly number[];
}

export function pack(snapshot: Snapshot, previous: Snapshot | undefined): Packed {
  const { marks, pages, tunables, ...rest } = snapshot;
  const moves: number[] = [];
  for (let cell = 0; cell < pages.length; cell++) {
    if (pages[cell] !== (previous ? previous.pages[cell] : -1)) moves.push(cell, pages[cell]);
  }
  const isRetuned = JSON.stringify(tunables) !== JSON.stringify(previous?.tunables);
  return { ...rest, ...(isRetuned && { tunables }), marks: Buffer.from(marks).toString("base64"), moves };
}

export function unpack(packed: Packed, previous: Snapshot | undefined): Snapshot {
  const { marks: text, moves, tunables = previous?.tunables ?? [], ...rest } = packed;
  const marks = fromBase64(text);
  const pages = previous?.pages.slice() ?? new Int32Array(marks.length).fill(-1);
  for (let at = 0; at < moves.length; at += 2) pages[moves[at]] = moves[at + 1];
  return { ...rest, tunables, marks, pages };
}

/** Runs in the page too, which has no Buffer. */
export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = characters.charCodeAt(at);
  return bytes;
}

/** Keeps a growing history within bounds: past the limit every second snapshot goes, but never the newest. */
export function thin<Item>(history: Item[], limit: number): void {
  if (history.length <= limit) return;
  const kept = history.filter((_, index) => index % 2 === 0 || index >= history.length - limit / 4);
  history.splice(0, history.length, ...kept);
}
