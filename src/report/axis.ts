/** A plot's axis: its ticks, and where a value falls along it. */

export interface Axis {
  readonly ticks: readonly { readonly value: number; readonly label: string }[];
  /** From 0 at one end to 1 at the other. */
  place(value: number): number;
}

const MAX_TICKS = 9;

/** From `least` to `most`, widened to round numbers. */
export function linearAxis(least: number, most: number): Axis {
  const rough = (most - least || Math.abs(most) || 1) / 6;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(least / step);
  const count = Math.max(1, Math.ceil(most / step) - first);
  const values = Array.from({ length: count + 1 }, (_, index) => (first + index) * step);
  return { ticks: values.map(tickAt), place: (value) => (value / step - first) / count };
}

/** For values above 0. It is widened to powers of `base`. */
export function logAxis(least: number, most: number, base: 2 | 10): Axis {
  const log = base === 2 ? Math.log2 : Math.log10;
  const first = Math.floor(log(least));
  const count = Math.max(1, Math.ceil(log(most)) - first);
  const powers = Array.from({ length: count + 1 }, (_, index) => base ** (first + index));
  return { ticks: thinned(powers).map(tickAt), place: (value) => Math.max(0, (log(value) - first) / count) };
}

/** The value 0 stands for the first label, 1 for the second, and so on. */
export function categoryAxis(labels: readonly string[]): Axis {
  const ticks = thinned(labels.map((label, value) => ({ value, label })));
  return { ticks, place: (value) => (value + 0.5) / labels.length };
}

function thinned<Item>(items: readonly Item[]): Item[] {
  const stride = Math.ceil(items.length / (MAX_TICKS + 3));
  return items.filter((_, index) => index % stride === 0);
}

function tickAt(value: number): { value: number; label: string } {
  // Rounding drops what binary fractions add, as in 3 × 0.1.
  const rounded = Number(value.toPrecision(12));
  const [divisor, suffix] = (
    [
      [1e9, "G"],
      [1e6, "M"],
    ] as const
  ).find(([divisor]) => rounded !== 0 && Math.abs(rounded) >= divisor && rounded % (divisor / 100) === 0) ?? [1, ""];
  const [whole, fraction] = String(rounded / divisor).split(".");
  const grouped = whole.replace(/\B(?=(\d{3})+$)/g, ",");
  return { value, label: `${grouped}${fraction === undefined ? "" : `.${fraction}`}${suffix}` };
}
