/** In items that are in order of their keys: the index of the last whose key is at most `limit`, or else 0. */
export function lastAtMost<Item>(items: readonly Item[], keyOf: (item: Item) => number, limit: number): number {
  let [low, beyond] = [0, items.length];
  while (beyond - low > 1) {
    const middle = (low + beyond) >> 1;
    if (keyOf(items[middle]) <= limit) low = middle;
    else beyond = middle;
  }
  return low;
}
