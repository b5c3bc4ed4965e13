/** XXH64 with seed 0, whose low half is a zstd frame's checksum. */

const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
const STRIPE_BYTES = 32;

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint): bigint => wrap(value << bits) | (value >> (64n - bits));
const round = (lane: bigint, input: bigint): bigint => wrap(rotate(wrap(lane + input * PRIME_2), 31n) * PRIME_1);

export class Xxh64 {
  private readonly lanes = BigUint64Array.of(PRIME_1 + PRIME_2, PRIME_2, 0n, -PRIME_1);
  private length = 0;
  /** Less than a stripe. */
  private tail = Buffer.alloc(0);

  update(chunk: Uint8Array): void {
    const bytes = Buffer.alloc(this.tail.length + chunk.length);
    bytes.set(this.tail);
    bytes.set(chunk, this.tail.length);
    const whole = bytes.length - (bytes.length % STRIPE_BYTES);
    mixStripes(new Int32Array(this.lanes.buffer), new Int32Array(bytes.buffer, 0, whole / 4));
    this.tail = bytes.subarray(whole);
    this.length += chunk.length;
  }

  low32(): number {
    const { lanes, tail } = this;
    let hash = PRIME_5;
    if (this.length >= STRIPE_BYTES) {
      hash = wrap(rotate(lanes[0], 1n) + rotate(lanes[1], 7n) + rotate(lanes[2], 12n) + rotate(lanes[3], 18n));
      for (const lane of lanes) hash = wrap((hash ^ round(0n, lane)) * PRIME_1 + PRIME_4);
    }
    hash = wrap(hash + BigInt(this.length));
    let at = 0;
    for (; at + 8 <= tail.length; at += 8) {
      hash = wrap(rotate(hash ^ round(0n, tail.readBigUInt64LE(at)), 27n) * PRIME_1 + PRIME_4);
    }
    for (; at + 4 <= tail.length; at += 4) {
      hash = wrap(rotate(hash ^ wrap(BigInt(tail.readUInt32LE(at)) * PRIME_1), 23n) * PRIME_2 + PRIME_3);
    }
    for (; at < tail.length; at++) hash = wrap(rotate(hash ^ wrap(BigInt(tail[at]) * PRIME_5), 11n) * PRIME_1);
    hash = wrap((hash ^ (hash >> 33n)) * PRIME_2);
    hash = wrap((hash ^ (hash >> 29n)) * PRIME_3);
    return Number(BigInt.asUintN(32, hash ^ (hash >> 32n)));
  }
}

/** `round` for every word, on 32-bit halves, low half first: BigInt would take longer than the unpacking does. */
function mixStripes(lanes: Int32Array, words: Int32Array): void {
  for (let at = 0; at < words.length; at += 2) {
    const lane = at & 7;
    const product = Math.imul(words[at], 0x27d4eb4f);
    const low = (lanes[lane] + product) | 0;
    const carry = ((lanes[lane] & product) | ((lanes[lane] | product) & ~low)) >>> 31;
    const high = (lanes[lane + 1] + highHalf(words[at], words[at + 1], 0x27d4eb4f, 0xc2b2ae3d | 0) + carry) | 0;
    const rotatedLow = (low << 31) | (high >>> 1);
    lanes[lane] = Math.imul(rotatedLow, 0x85ebca87);
    lanes[lane + 1] = highHalf(rotatedLow, (high << 31) | (low >>> 1), 0x85ebca87 | 0, 0x9e3779b1 | 0);
  }
}

/** Bits 32 to 63 of the product of two 64-bit numbers. */
function highHalf(aLow: number, aHigh: number, bLow: number, bHigh: number): number {
  const first = (Math.imul(aLow >>> 16, bLow & 0xffff) + (Math.imul(aLow & 0xffff, bLow & 0xffff) >>> 16)) | 0;
  const second = (Math.imul(aLow & 0xffff, bLow >>> 16) + (first & 0xffff)) | 0;
  const carried = Math.imul(aLow >>> 16, bLow >>> 16) + (first >>> 16) + (second >>> 16);
  return (carried + Math.imul(aLow, bHigh) + Math.imul(aHigh, bLow)) | 0;
}
