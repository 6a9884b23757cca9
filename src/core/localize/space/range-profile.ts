import { fft, nextPowerOfTwo } from "../../dsp/fft.ts";
import type { Frame, Radar } from "../../radar/radar.ts";

export interface RangeProfiler {
  /** A little finer than the radar's own bins, unless it has a power of two of samples. */
  binM: number;
  bins: number;
  /** A frame as [bin][antenna][re, im]. An echo keeps its amplitude, and its phase at the middle of the chirp. */
  profile: (frame: Frame, into?: Float32Array) => Float32Array;
}

/** The Hann-windowed range FFT for every frame of a stream, padded to a fast size, up to the radar's `lastBin`. */
export function rangeProfiler({ samples, antennas, rangeBinM }: Radar, lastBin: number): RangeProfiler {
  const size = nextPowerOfTwo(samples);
  const bins = Math.min(size, Math.ceil(((lastBin + 1) * size) / samples) + 1);
  const window = Float64Array.from(
    { length: samples },
    (_, n) => (2 * Math.sin((Math.PI * (n + 0.5)) / samples) ** 2) / samples,
  );
  const turnsRad = Float64Array.from({ length: bins }, (_, bin) => (Math.PI * bin * (samples - 1)) / size);
  const [cosines, sines] = [turnsRad.map(Math.cos), turnsRad.map(Math.sin)];
  const [chirp, spectrum] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  const count = antennas.length;
  return {
    binM: (rangeBinM * samples) / size,
    bins,
    profile(frame, into = new Float32Array(2 * bins * count)) {
      for (let k = 0; k < count; k++) {
        for (let i = 0, first = 2 * k * samples; i < 2 * samples; i++) chirp[i] = window[i >> 1] * frame[first + i];
        fft(chirp, spectrum);
        for (let bin = 0, out = 2 * k; bin < bins; bin++, out += 2 * count) {
          into[out] = spectrum[2 * bin] * cosines[bin] - spectrum[2 * bin + 1] * sines[bin];
          into[out + 1] = spectrum[2 * bin] * sines[bin] + spectrum[2 * bin + 1] * cosines[bin];
        }
      }
      return into;
    },
  };
}
