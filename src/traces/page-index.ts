/** Numbers pages 0, 1, 2… in order of first touch. Their ids have 64 bits, held as two 32-bit halves. */
import { scramble } from "../kernel/random.js";

export class PageIndex {
  count = 0;
  /** Open addressing. Each slot has the low half, the high half, and the page's number + 1. */
  private slots = new Int32Array(3 * 1024);
  private mask = 1023;

  numberOf(low: number, high: number): number {
    const at = this.slotOf(low, high);
    if (this.slots[at + 2] !== 0) return this.slots[at + 2] - 1;
    this.fill(at, low, high, ++this.count);
    if (4 * this.count > 3 * this.mask) this.grow();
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

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.mask = 2 * this.mask + 1;
    for (let at = 0; at < old.length; at += 3) {
      if (old[at + 2] !== 0) this.fill(this.slotOf(old[at], old[at + 1]), old[at], old[at + 1], old[at + 2]);
    }
  }
}
