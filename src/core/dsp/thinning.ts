import type { Samples, Signal } from "../signal.ts";

/**
 * A signal at no less than `leastHz` and under twice that, each sample the mean of those around it, so that nothing
 * is delayed. It is NaN only where they all were. A slower signal is returned as it is.
 */
export function thinned(signal: Signal, leastHz: number): Signal {
  const { samples, sampleRateHz } = signal;
  const factor = Math.floor(sampleRateHz / leastHz);
  if (factor < 2) return signal;
  const reach = Math.floor(factor / 2);
  const means = new Float64Array(Math.ceil(samples.length / factor));
  for (let k = 0; k < means.length; k++) {
    let total = 0;
    let count = 0;
    const last = Math.min(samples.length - 1, k * factor + reach);
    for (let n = Math.max(0, k * factor - reach); n <= last; n++) {
      if (Number.isNaN(samples[n])) continue;
      total += samples[n];
      count++;
    }
    means[k] = total / count;
  }
  return { sampleRateHz: sampleRateHz / factor, samples: means };
}

/** A copy with straight lines across its gaps, for filters that cannot take them. */
export function bridged(samples: Samples, gain: number = 1): Float64Array {
  const whole = new Float64Array(samples.length);
  let last = -1;
  for (let n = 0; n < samples.length; n++) {
    if (!Number.isFinite(samples[n])) continue;
    whole[n] = gain * samples[n];
    const from = whole[last < 0 ? n : last];
    for (let k = last + 1; k < n; k++) whole[k] = from + ((whole[n] - from) * (k - last)) / (n - last);
    last = n;
  }
  return whole.fill(whole[last] ?? 0, last + 1);
}
