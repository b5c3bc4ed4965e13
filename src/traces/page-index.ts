/**
 * Numbers pages 0, 1, 2… in order of first touch. Their ids have 64 bits, held as two 32-bit halves, or are text.
 * Small ids index a table; the rest are hashed. Both hold a page's number + 1, so that 0 can mean "not seen".
 */
import { InputError } from "../input/errors.js";
import { formatCount } from "../input/units.js";
import { scramble } from "../kernel/random.js";
import { Reference } from "../kernel/reference-source.js";

/** The table then spans at most 64 MiB, and the host backs only the parts that are touched. */
const SMALL_IDS = 2 ** 24;
/** The most entries that a `Map` holds. */
const MAX_NAMES = 2 ** 24;

export class PageIndex {
  count = 0;
  private table = new Int32Array(1024);
  /** Open addressing. Each slot has the low half, the high half, and the page's number + 1. */
  private slots = new Int32Array(3 * 1024);
  private mask = 1023;
  private hashed = 0;
  private readonly names = new Map<string, number>();

  constructor(
    private readonly maxPages: number,
    private readonly path: string,
  ) {}

  numberOf(low: number, high: number): number {
    if (high !== 0 || low >>> 0 >= SMALL_IDS) return this.numberOfWide(low, high);
    if (low >= this.table.length) this.growTable(low);
    const { table } = this;
    if (table[low] === 0) table[low] = this.countOneMore();
    return table[low] - 1;
  }

  numberOfName(name: string): number {
    const known = this.names.get(name);
    if (known !== undefined) return known;
    if (this.names.size === MAX_NAMES) this.refuse(MAX_NAMES);
    this.names.set(name, this.count);
    return this.countOneMore() - 1;
  }

  /** Turns 32-bit ids into references, in place. In a loop this tight, the table's cache misses overlap. */
  numberAll(records: Int32Array, from: number, to: number): void {
    let { table } = this;
    for (let at = from; at < to; at++) {
      const id = records[at];
      let page = id >= 0 && id < table.length ? table[id] - 1 : -1;
      if (page < 0) {
        page = this.numberOf(id, 0);
        table = this.table;
      }
      records[at] = page << Reference.PageShift;
    }
  }

  /** Each page's id, by its number. Slow: it is for showing a short trace. */
  ids(): (bigint | string)[] {
    const { table, slots } = this;
    const ids = new Array<bigint | string>(this.count);
    for (let id = 0; id < table.length; id++) if (table[id] !== 0) ids[table[id] - 1] = BigInt(id);
    for (let at = 0; at < slots.length; at += 3) {
      if (slots[at + 2] !== 0) ids[slots[at + 2] - 1] = (BigInt(slots[at + 1] >>> 0) << 32n) | BigInt(slots[at] >>> 0);
    }
    for (const [name, page] of this.names) ids[page] = name;
    return ids;
  }

  private countOneMore(): number {
    if (this.count === this.maxPages) this.refuse(this.maxPages);
    return ++this.count;
  }

  private refuse(limit: number): never {
    throw new InputError(`this is past the limit of ${formatCount(limit)} distinct pages`, this.path);
  }

  private growTable(id: number): void {
    const old = this.table;
    this.table = new Int32Array(1 << (32 - Math.clz32(id)));
    this.table.set(old);
  }

  private numberOfWide(low: number, high: number): number {
    const at = this.slotOf(low, high);
    if (this.slots[at + 2] !== 0) return this.slots[at + 2] - 1;
    this.fill(at, low, high, this.countOneMore());
    if (4 * ++this.hashed > 3 * this.mask) this.growSlots();
    return this.count - 1;
  }

  private slotOf(low: number, high: number): number {
    const { slots, mask } = this;
    for (let slot = scramble(low ^ Math.imul(high, 0x85ebca6b)) & mask; ; slot = (slot + 1) & mask) {
      const at = 3 * slot;
      if (slots[at + 2] === 0 || (slots[at] === low && slots[at + 1] === high)) return at;
    }
  }

  private fill(at: number, low: number, high: number, numberPlusOne: number): void {
    this.slots[at] = low;
    this.slots[at + 1] = high;
    this.slots[at + 2] = numberPlusOne;
  }

  private growSlots(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.mask = 2 * this.mask + 1;
    for (let at = 0; at < old.length; at += 3) {
      if (old[at + 2] !== 0) this.fill(this.slotOf(old[at], old[at + 1]), old[at], old[at + 1], old[at + 2]);
    }
  }
}
