import { clamp } from "../dsp/statistics.ts";
import { rawFrameBytes, receiverSigns, recordWords, slotOfChirps, wordPlaces, type Layout } from "./layout.ts";
import { loopSum } from "./loop-sum.ts";
import type { Frame } from "./radar.ts";

export interface FrameDecoder {
  /** Put one raw frame here. Reading straight into it saves a copy. */
  bytes: Uint8Array;
  /** Averages the chirps in `bytes` into a new frame. */
  decode(): Frame;
}

export function frameDecoder(layout: Layout): FrameDecoder {
  const { loops, bits } = layout.profile;
  const map = wordMap(layout);
  const loopSums = loopSum(map.loopWords, loops, bits);
  return {
    bytes: loopSums.bytes,
    // The loop stays in here: V8 inlines a helper at its middle tier, and then never optimises it further.
    decode() {
      const { words, values, weights } = map;
      const sums = loopSums.sum();
      const frame = new Float32Array(map.frameValues);
      for (let i = 0; i < words.length; i++) frame[values[i]] += weights[i] * sums[words[i]];
      return frame;
    },
  };
}

/**
 * The inverse of decoding: every loop repeats the frame. Each rounds at its own threshold, so that their mean keeps
 * the fractions of a count, as the noise of a real ADC lets it. Values past full scale clip.
 */
export function frameEncoder(layout: Layout): (frame: Frame) => Uint8Array {
  const { loops, bits } = layout.profile;
  const { words, values, weights, loopWords } = wordMap(layout);
  const fullScale = 2 ** (bits - 1);
  const mask = (1 << bits) - 1;
  // In 1/65536 of a count, so that rounding down is a shift.
  const counts = new Int32Array(loopWords);
  return (frame) => {
    for (let i = 0; i < words.length; i++) {
      const count = Math.sign(weights[i]) * frame[values[i]];
      counts[words[i]] = Math.round(2 ** 16 * clamp(count, -fullScale, fullScale - 1));
    }
    const raw = new Uint16Array(rawFrameBytes(layout) / 2);
    for (let loop = 0; loop < loops; loop++) {
      const start = loop * loopWords;
      const threshold = ((2 ** 16 * (loop + 0.5)) / loops) | 0;
      for (let word = 0; word < loopWords; word++) raw[start + word] = ((counts[word] + threshold) >> 16) & mask;
    }
    return new Uint8Array(raw.buffer);
  };
}

/** For each word of a loop that holds a sample: the value of the frame that it goes into, and its signed share of it. */
interface WordMap {
  words: Int32Array;
  values: Int32Array;
  weights: Float64Array;
  loopWords: number;
  frameValues: number;
}

function wordMap(layout: Layout): WordMap {
  const { samples, loops, complex } = layout.profile;
  const places = wordPlaces(layout);
  const signs = receiverSigns(layout);
  const slots = slotOfChirps(layout.profile);
  const stride = recordWords(layout);
  const size = (slots.length * places.length) / (complex ? 1 : 2);
  const [words, values, weights] = [new Int32Array(size), new Int32Array(size), new Float64Array(size)];
  let i = 0;
  slots.forEach((slot, chirp) => {
    const share = 1 / (loops * slots.filter((other) => other === slot).length);
    for (let value = 0; value < places.length; value++) {
      if (places[value] < 0) continue;
      words[i] = chirp * stride + places[value];
      values[i] = slot * places.length + value;
      weights[i++] = share * signs[Math.floor(value / (2 * samples))];
    }
  });
  const frameValues = (1 + Math.max(...slots)) * places.length;
  return { words, values, weights, loopWords: stride * slots.length, frameValues };
}
