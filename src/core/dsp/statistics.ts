export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** The sample standard deviation, over n − 1. */
export function standardDeviation(values: ArrayLike<number>): number {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return Math.sqrt(squares / (values.length - 1));
}

/** Interpolates between neighbouring values, as NumPy does by default. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).sort();
  const place = share * (sorted.length - 1);
  const below = sorted[Math.floor(place)];
  return below + (place % 1) * (sorted[Math.ceil(place)] - below);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** The index of the first largest value in [from, to). */
export function argMax(values: ArrayLike<number>, from: number = 0, to: number = values.length): number {
  let best = from;
  for (let i = from + 1; i < to; i++) if (values[i] > values[best]) best = i;
  return best;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

export function highest(samples: Float64Array): number {
  let most = -Infinity;
  for (let n = 0; n < samples.length; n++) if (samples[n] > most) most = samples[n];
  return most;
}

export function lowest(samples: Float64Array): number {
  let least = Infinity;
  for (let n = 0; n < samples.length; n++) if (samples[n] < least) least = samples[n];
  return least;
}

/** The first of the values that occur most often, nulls aside. */
export function commonest<Value>(values: Iterable<Value | null>): Value | undefined {
  const counts = new Map<Value, number>();
  for (const value of values) if (value !== null) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts.keys()][argMax([...counts.values()])];
}
