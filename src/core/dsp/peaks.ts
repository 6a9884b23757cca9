/** The peaks that stand higher than any other within `apart` samples. */
export function separatedPeaks(samples: Float64Array, apart: number): number[] {
  const peaks: number[] = [];
  for (let n = 1; n < samples.length - 1; n++) {
    if (samples[n] <= samples[n - 1] || samples[n] < samples[n + 1]) continue;
    const last = peaks.length - 1;
    if (last < 0 || n - peaks[last] >= apart) peaks.push(n);
    else if (samples[n] > samples[peaks[last]]) peaks[last] = n;
  }
  return peaks;
}

/** Where the parabola through a peak and its neighbours has its top, in samples. */
export function finePeak(samples: ArrayLike<number>, index: number): number {
  const [before, at, after] = [samples[index - 1], samples[index], samples[index + 1]];
  const shift = (before - after) / (2 * (before - 2 * at + after));
  return Math.abs(shift) <= 0.5 ? index + shift : index;
}
