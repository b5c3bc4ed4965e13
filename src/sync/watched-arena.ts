/**
 * An arena that sees every access to its tables, so that a search can tell when two schedules have led to one state.
 *
 * A state is the arena's contents and each actor's private variables. The contents are hashed as they are written.
 * The variables, hidden in generators, cannot be read; but an actor is deterministic, so they follow from the values
 * that it has read, and those are hashed in their place. No step has to declare what it touches, so none can declare
 * too little. The price is speed: each table is a Proxy.
 */
import { Arena } from "./arena.js";
import { type Steps, Yield } from "./steps.js";
import type { Timeline } from "./timeline.js";

type Table = Uint8Array | Int32Array | Float64Array;

/** Hears of the accesses to one table. */
interface Watch {
  readonly raw: Table;
  read(index: number): void;
  /** Called before a cell changes and again after. */
  toggle(index: number): void;
}

/** What an actor's history holds besides its reads. */
enum Mark {
  Stepped = -1,
  Blocked = -2,
}

const WATCH = Symbol("watch");
const NO_READER = -1;
const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

function mix(hash: number, word: number, multiplier: number): number {
  const x = Math.imul(hash ^ word, multiplier);
  const y = Math.imul(x ^ (x >>> 15), 0x735a2d97);
  return y ^ (y >>> 16);
}

/** Two independent 32-bit hashes. */
class Hash {
  low = 1;
  high = 2;

  add(word: number): void {
    this.low = mix(this.low, word, 0x21f0aaad);
    this.high = mix(this.high, word, 0x85ebca6b);
  }

  addCell(table: number, index: number, value: number): void {
    float[0] = value;
    this.add(table);
    this.add(index);
    this.add(halves[0]);
    this.add(halves[1]);
  }

  addHash({ low, high }: Hash): void {
    this.add(low);
    this.add(high);
  }
}

export class WatchedArena extends Arena {
  private readonly contents = new Hash();
  /** By actor number. */
  private readonly histories: Hash[] = [];
  private reader = NO_READER;
  private tables = 0;

  constructor() {
    super([], false, true);
  }

  override uint8(length: number): Uint8Array {
    return this.watch(super.uint8(length));
  }

  override int32(length: number): Int32Array {
    return this.watch(super.int32(length));
  }

  override float64(length: number): Float64Array {
    return this.watch(super.float64(length));
  }

  override bytesOf(words: Int32Array): Uint8Array {
    const { raw, read, toggle } = watchOf(words) as Watch;
    const bytes = super.bytesOf(raw as Int32Array);
    return proxyFor({ raw: bytes, read: (index) => read(index >> 2), toggle: (index) => toggle(index >> 2) });
  }

  /** Runs one step of an actor, whose history gains all that is read meanwhile. */
  stepAs(actor: number, step: () => void): void {
    this.histories[actor] ??= new Hash();
    this.readingAs(actor, step);
    this.histories[actor].add(Mark.Stepped);
  }

  /**
   * Leaves the tick barrier's reads out of the histories. It keeps nothing of what it reads, but for whether it
   * blocked. With them in, actors that had gone idle in two orders would count as different ever after.
   */
  overlookBarrier(timeline: Timeline): void {
    const idle = timeline.idle.bind(timeline);
    const ring = timeline.ring.bind(timeline);
    const arena = this;
    timeline.ring = (actor) => this.readingAs(NO_READER, () => ring(actor));
    timeline.idle = function* (actor, until): Steps {
      const steps = idle(actor, until);
      while (!arena.readingAs(NO_READER, () => steps.next()).done) {
        arena.histories[arena.reader]?.add(Mark.Blocked);
        yield Yield.Block;
      }
    };
  }

  /** 53 bits of the whole state, and of one more number that the caller counts as part of it. */
  fingerprint(extra: number): number {
    const hash = new Hash();
    hash.add(extra);
    hash.addHash(this.contents);
    this.histories.forEach((history, actor) => {
      hash.add(actor);
      hash.addHash(history);
    });
    return (hash.high >>> 11) * 2 ** 32 + (hash.low >>> 0);
  }

  private readingAs<Result>(reader: number, work: () => Result): Result {
    const before = this.reader;
    this.reader = reader;
    try {
      return work();
    } finally {
      this.reader = before;
    }
  }

  private watch<Raw extends Table>(raw: Raw): Raw {
    const table = this.tables++;
    return proxyFor({
      raw,
      read: (index) => {
        if (this.reader !== NO_READER) this.histories[this.reader].addCell(table, index, raw[index]);
      },
      // Zobrist hashing: a cell's old value is taken out just as its new one is put in. Zero counts for nothing.
      toggle: (index) => {
        if (raw[index] === 0) return;
        const cell = new Hash();
        cell.addCell(table, index, raw[index]);
        this.contents.low ^= cell.low;
        this.contents.high ^= cell.high;
      },
    });
  }
}

function watchOf(table: unknown): Watch | undefined {
  return (table as { [WATCH]?: Watch })[WATCH];
}

function proxyFor<Raw extends Table>(watch: Watch & { readonly raw: Raw }): Raw {
  const { raw, read, toggle } = watch;
  const proxy: Raw = new Proxy(raw, {
    get(_, key) {
      const index = typeof key === "string" ? Number(key) : Number.NaN;
      if (!Number.isNaN(index)) {
        read(index);
        return raw[index];
      }
      if (key === WATCH) return watch;
      if (key === "length") return raw.length;
      if (key === "subarray") return (start = 0, end?: number) => proxyFor(partOf(watch, start, end));
      if (key === "set") return (values: ArrayLike<number>, offset = 0) => copyInto(proxy, values, offset);
      // An array's methods reach the cells through this proxy. Anything else, such as `buffer`, would go round it.
      if (key in Array.prototype && key !== "sort" && key !== "toSorted") return Reflect.get(Array.prototype, key);
      throw new Error(`a watched table has no ${String(key)}`);
    },
    set(_, key, value) {
      const index = Number(key);
      toggle(index);
      raw[index] = value;
      toggle(index);
      return true;
    },
  });
  return proxy;
}

function partOf({ raw, read, toggle }: Watch, start: number, end: number | undefined): Watch {
  return {
    raw: raw.subarray(start, end),
    read: (index) => read(start + index),
    toggle: (index) => toggle(start + index),
  };
}

function copyInto(table: Table, values: ArrayLike<number>, offset: number): void {
  for (const [index, value] of Array.from(values).entries()) table[offset + index] = value;
}

const HOST_ATOMICS = Atomics;
type Operation = (table: Table, index: number, first?: number, second?: number) => unknown;

const WATCHED_ATOMICS: Atomics = Object.create(HOST_ATOMICS);
for (const name of ["load", "store", "add", "sub", "and", "or", "xor", "exchange", "compareExchange", "notify"]) {
  const operate: Operation = Reflect.get(HOST_ATOMICS, name);
  const reads = name !== "store" && name !== "notify";
  const writes = name !== "load" && name !== "notify";
  const watched: Operation = (table, index, first, second) => {
    const watch = watchOf(table);
    if (reads) watch?.read(index);
    if (writes) watch?.toggle(index);
    const result = operate(watch?.raw ?? table, index, first, second);
    if (writes) watch?.toggle(index);
    return result;
  };
  Object.defineProperty(WATCHED_ATOMICS, name, { value: watched });
}

/**
 * All use of a watched arena must be inside this. The host's `Atomics` refuses a Proxy, so it is replaced while `work`
 * runs; `work` is synchronous, so no other code can notice. A hook in the kernel would cost every run something.
 */
export function withWatchedAtomics<Result>(work: () => Result): Result {
  const before = globalThis.Atomics;
  globalThis.Atomics = WATCHED_ATOMICS;
  try {
    return work();
  } finally {
    globalThis.Atomics = before;
  }
}
