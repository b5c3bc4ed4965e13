/**
 * Sets of ticks, as bits. LRU gives each reference a tick. So that memory does not grow with the trace's length, the
 * ticks that still matter are now and then renumbered 1, 2, 3… in their order. Ticks to come are in the set already,
 * which saves each reference a store.
 */

/** Spare ticks, so that a trace of few pages is not renumbered all the time. */
const MIN_TICKS = 2 ** 16;

/** `bits` is not 0. */
export const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);
export const highestBit = (bits: number): number => 31 - Math.clz32(bits);

export function countBits(bits: number): number {
  const pairs = (bits - ((bits >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * `uses` holds twice a tick, plus a flag that is kept. Those at or below `forgotten` become 0; the rest are the ticks
 * in `isLast` below `now`. Returns the next tick.
 */
export function renumber(uses: Int32Array, isLast: Int32Array, forgotten: number, now: number): number {
  const before = new Int32Array(isLast.length + 1);
  for (let word = 0; word < isLast.length; word++) before[word + 1] = before[word] + countBits(isLast[word]);
  for (let page = 0; page < uses.length; page++) {
    const tick = uses[page] >> 1;
    if (tick > forgotten) {
      uses[page] = ((before[tick >> 5] + countBits(isLast[tick >> 5] << (31 - tick))) << 1) | (uses[page] & 1);
    } else if (tick > 0) uses[page] = 0;
  }
  return isLast.length === 0 ? 1 : before[now >> 5] + countBits(isLast[now >> 5] & ~(-1 << now)) + 1;
}

/** Every tick from 1 on, with room for at least `more` after `now`. */
export function ticksFor(now: number, more: number): Int32Array<ArrayBuffer> {
  const ticks = new Int32Array(((now + more + MIN_TICKS) >> 5) + 1).fill(-1);
  ticks[0] &= ~1;
  return ticks;
}
