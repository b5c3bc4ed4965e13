/** Seeded random numbers: a counter, scrambled. Its whole state is one word, which may live in shared memory. */

const GOLDEN_RATIO = 0x9e3779b9;

/** A bijection on 32-bit integers in which each input bit affects every output bit. */
export function scramble(value: number): number {
  let x = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
  return x ^ (x >>> 15);
}

/** The first state of one of a seed's independent streams. */
export function streamOf(seed: number, stream: number): number {
  return scramble(scramble(seed) + Math.imul(stream + 1, 0x85ebca6b));
}

export class Random {
  constructor(public state: number) {}

  /** In [0, 1). */
  next(): number {
    this.state = (this.state + GOLDEN_RATIO) | 0;
    return (scramble(this.state) >>> 0) / 2 ** 32;
  }

  below(bound: number): number {
    return Math.floor(this.next() * bound);
  }
}
