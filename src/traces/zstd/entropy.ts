/** zstd's two entropy codes, FSE and Huffman, as RFC 8878 lays them out in its section 4. */

/** A block breaks the format's rules. */
export class Damage extends Error {}

export function check(isSound: boolean): asserts isSound {
  if (!isSound) throw new Damage();
}

const log2 = (value: number): number => 31 - Math.clz32(value);
const MAX_CODE_BITS = 11;

/** Up to 25 bits, from the bit at `place` upwards. Bytes past the end count as 0. */
export function bitsAt(bytes: Uint8Array, place: number, count: number): number {
  const at = place >> 3;
  const word = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  return (word >> (place & 7)) & ((1 << count) - 1);
}

/** A stream that is read from its end, where a single 1 marks the start. */
export class BackwardBits {
  /** Below 0, more has been read than there was. */
  left = 0;

  constructor(private readonly bytes: Uint8Array) {
    check(bytes[bytes.length - 1] > 0);
    this.left = 8 * (bytes.length - 1) + log2(bytes[bytes.length - 1]);
  }

  peek(count: number): number {
    const { bytes, left } = this;
    if (left >= count) return bitsAt(bytes, left - count, count);
    return left > 0 ? bitsAt(bytes, 0, left) << (count - left) : 0;
  }

  read(count: number): number {
    const value = this.peek(count);
    this.left -= count;
    return value;
  }
}

export class Fse {
  /** By state. The next state is `base` plus `bits` more bits. */
  readonly symbol: Uint8Array;
  private readonly bits: Uint8Array;
  private readonly base: Uint16Array;

  /** `shares` are by symbol, out of 2^`accuracy`. A share of -1 is "less than 1". */
  constructor(
    readonly accuracy: number,
    shares: readonly number[],
  ) {
    const size = 1 << accuracy;
    this.symbol = new Uint8Array(size);
    this.bits = new Uint8Array(size);
    this.base = new Uint16Array(size);
    let firstRare = size;
    for (const [symbol, share] of shares.entries()) if (share < 0) this.symbol[--firstRare] = symbol;
    let state = 0;
    for (const [symbol, share] of shares.entries()) {
      for (let left = share; left > 0; left--) {
        this.symbol[state] = symbol;
        do state = (state + (size >> 1) + (size >> 3) + 3) & (size - 1);
        while (state >= firstRare);
      }
    }
    const counts = shares.map(Math.abs);
    for (state = 0; state < size; state++) {
      const count = counts[this.symbol[state]]++;
      this.bits[state] = accuracy - log2(count);
      this.base[state] = (count << this.bits[state]) - size;
    }
  }

  /** Reads a table's description from the start of `bytes`. */
  static read(bytes: Uint8Array, maxAccuracy: number, symbols: number): [table: Fse, rest: Uint8Array] {
    const accuracy = bitsAt(bytes, 0, 4) + 5;
    check(accuracy <= maxAccuracy);
    const shares: number[] = [];
    let place = 4;
    for (let left = 1 << accuracy; left > 0; ) {
      // Small values take one bit fewer than the largest that is still possible does.
      const shortBits = log2(left + 1);
      const shortValues = (2 << shortBits) - 2 - left;
      let value = bitsAt(bytes, place, shortBits);
      place += shortBits;
      if (value >= shortValues && bitsAt(bytes, place++, 1) === 1) value += (1 << shortBits) - shortValues;
      shares.push(value - 1);
      left -= Math.abs(value - 1);
      for (let zeros = value === 1 ? 3 : 0; zeros === 3; place += 2) {
        zeros = bitsAt(bytes, place, 2);
        shares.push(...new Array<number>(zeros).fill(0));
      }
      check(shares.length <= symbols && place <= 8 * bytes.length);
    }
    return [new Fse(accuracy, shares), bytes.subarray((place + 7) >> 3)];
  }

  next(state: number, stream: BackwardBits): number {
    return this.base[state] + stream.read(this.bits[state]);
  }
}

export class Huffman {
  private readonly maxBits: number;
  /** By the next `maxBits` bits: the symbol, times 16, plus the length of its code. */
  private readonly entries: Uint16Array;

  /** The last symbol's weight is left out, since the others settle it. */
  private constructor(given: readonly number[]) {
    check(given.every((weight) => weight <= MAX_CODE_BITS));
    const total = given.reduce((sum, weight) => sum + ((1 << weight) >> 1), 0);
    this.maxBits = log2(total) + 1;
    const missing = (1 << this.maxBits) - total;
    check(total > 0 && this.maxBits <= MAX_CODE_BITS && (missing & (missing - 1)) === 0);
    const weights = [...given, log2(missing) + 1];
    this.entries = new Uint16Array(1 << this.maxBits);
    for (let weight = 1, at = 0; weight <= this.maxBits; weight++) {
      for (let symbol = weights.indexOf(weight); symbol >= 0; symbol = weights.indexOf(weight, symbol + 1)) {
        this.entries.fill((symbol << 4) | (this.maxBits + 1 - weight), at, at + (1 << (weight - 1)));
        at += 1 << (weight - 1);
      }
    }
  }

  /** Reads a tree's description from the start of `bytes`. */
  static read(bytes: Uint8Array): [tree: Huffman, rest: Uint8Array] {
    const [header] = bytes;
    if (header >= 128) {
      const weights = Array.from({ length: header - 127 }, (_, at) => bitsAt(bytes, 8 + 4 * (at ^ 1), 4));
      return [new Huffman(weights), bytes.subarray(1 + Math.ceil(weights.length / 2))];
    }
    const [table, rest] = Fse.read(bytes.subarray(1, 1 + header), 6, 256);
    const stream = new BackwardBits(rest);
    const states = [stream.read(table.accuracy), stream.read(table.accuracy)];
    const weights: number[] = [];
    // Two states take turns until the stream runs out.
    do {
      const turn = weights.length & 1;
      check(weights.push(table.symbol[states[turn]]) < 255);
      states[turn] = table.next(states[turn], stream);
    } while (stream.left >= 0);
    weights.push(table.symbol[states[weights.length & 1]]);
    return [new Huffman(weights), bytes.subarray(1 + header)];
  }

  /** Fills `symbols`, which must take exactly all of `bytes`. */
  decode(bytes: Uint8Array, symbols: Uint8Array): void {
    const { entries, maxBits } = this;
    const stream = new BackwardBits(bytes);
    for (let at = 0; at < symbols.length; at++) {
      const entry = entries[stream.peek(maxBits)];
      symbols[at] = entry >> 4;
      stream.left -= entry & 15;
    }
    check(stream.left === 0);
  }
}
