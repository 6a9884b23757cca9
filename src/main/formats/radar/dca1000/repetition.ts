import { fft, ifft, nextPowerOfTwo } from "#core/dsp/fft.ts";
import { mean } from "#core/dsp/statistics.ts";
import { rawFrameBytes, type Layout } from "#core/radar/layout.ts";
import type { ByteSource } from "../byte-source.ts";

const MOST_WORDS = 2 ** 16;
/** Enough to clear a capture that has the right profile, which most have. */
const GLANCE_WORDS = 2 ** 12;
/** Shorter than any chirp. */
const LEAST_LAG = 64;
const [ALIKE, UNALIKE] = [0.8, 0.4];

/**
 * A room barely changes within a frame, so each loop of chirps repeats the last. Samples that do repeat, but not at
 * the profile's loop, were made with another profile, even if the file divides into whole frames.
 */
export function repeatsElsewhere(source: ByteSource, layout: Layout): boolean {
  const { loops, bits } = layout.profile;
  const frameBytes = rawFrameBytes(layout);
  const loopWords = frameBytes / 2 / loops;
  const words = new Int16Array(Math.min(frameBytes / 2, MOST_WORDS));
  const start = frameBytes * Math.ceil(source.start / frameBytes);
  if (words.length < 2 * loopWords || !source.read(start, new Uint8Array(words.buffer))) return false;

  const glance = centred(words.subarray(0, Math.max(2 * loopWords, GLANCE_WORDS)), bits);
  if (meanProduct(glance, loopWords) >= UNALIKE * meanProduct(glance, 0)) return false;
  const values = centred(words, bits);
  const power = meanProduct(values, 0);
  return meanProduct(values, loopWords) < UNALIKE * power && highestProduct(values) > ALIKE * power;
}

function centred(words: Int16Array, bits: number): Float64Array {
  const values = new Float64Array(words.map((word) => (word << (32 - bits)) >> (32 - bits)));
  const offset = mean(values);
  return values.map((value) => value - offset);
}

function meanProduct(values: Float64Array, lag: number): number {
  let sum = 0;
  for (let i = lag; i < values.length; i++) sum += values[i] * values[i - lag];
  return sum / (values.length - lag);
}

/** The highest mean product of values with themselves at some lag, through the power spectrum. */
function highestProduct(values: Float64Array): number {
  const padded = new Float64Array(2 * nextPowerOfTwo(2 * values.length));
  values.forEach((value, i) => (padded[2 * i] = value));
  const sums = ifft(fft(padded).map((re, i, parts) => (i % 2 === 0 ? re ** 2 + parts[i + 1] ** 2 : 0)));
  let highest = 0;
  for (let lag = LEAST_LAG; lag <= 0.75 * values.length; lag++)
    highest = Math.max(highest, sums[2 * lag] / (values.length - lag));
  return highest;
}
