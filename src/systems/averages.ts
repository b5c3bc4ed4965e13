/** The running averages that the memory schedulers go by. */

/** One second's step of an average over `seconds`. It is kept in whole numbers, as the kernels kept it. */
export function smooth(average: number, value: number, seconds: number): number {
  return Math.floor(((seconds - 1) * average + value) / seconds);
}

/** One second's decay of a deficit: a tenth, but at least `leastDrop`. */
export function decayDeficit(deficit: number, leastDrop: number): number {
  return deficit - Math.min(deficit, Math.max(Math.floor(deficit / 10), leastDrop));
}
