import { bandPass, zeroPhaseFilter } from "../../dsp/filter.ts";
import { coarseMedian, localPower, roughQuantile } from "../../dsp/smooth.ts";
import { speedWithoutBreathing } from "./breath-harmonics.ts";
import { ditherSteps, leastNoiseRad } from "./dither.ts";
import type { Review } from "./review.ts";
import { leastMm } from "./stretch.ts";
import { LEVEL_REACH_S, whiten } from "./whiten.ts";

/** Two whitened views of the heartbeat. */
export interface HeartChannels {
  rateHz: number;
  /** The motion of the chest wall. */
  pulse: Float64Array;
  /** The loudness of the heart sounds; all zero if the frames are too slow for them. */
  sounds: Float64Array;
  trust: Float64Array;
  /** The usual size of all motion at the heart's frequencies, as a root mean square. */
  sizeMm: number;
  /** Whether that is less than the dither would put there, so that any beats are the dither's own. */
  isEmpty: boolean;
  isDithered: boolean;
}

const SLOWEST_HEART_HZ = 0.7;
const FASTEST_HEART_HZ = 3.5;
/** A speed is cut off softly at this many times the range that holds four fifths of it. */
const SPIKE_LIMIT = 1.5;
/** Of white noise at the working rate, about this much of its size lies at the heart's frequencies. */
const NOISE_IN_BAND = 0.5;

export function heartChannels(review: Review): HeartChannels {
  const { rateHz, trust } = review;
  const clean = speedWithoutBreathing(review);
  const dither = ditherSteps(review);
  const speed = dither ? clean.map((step, n) => step + dither[n]) : clean;
  const vibration = dither ? review.vibration.map((power, n) => power + dither[n] ** 2) : review.vibration;
  const size = sizeRad(clean, rateHz);
  return {
    rateHz,
    pulse: whiten(withoutSpikes(speed, rateHz), trust, rateHz),
    sounds: whiten(loudness(vibration, rateHz), trust, rateHz),
    trust,
    sizeMm: leastMm(review, size),
    isDithered: dither !== null,
    isEmpty: size < NOISE_IN_BAND * leastNoiseRad(review),
  };
}

/** The phase leaps whenever the echoes from different parts of the body all but cancel. */
function withoutSpikes(speed: Float64Array, rateHz: number): Float64Array {
  const usual = coarseMedian(speed, LEVEL_REACH_S * rateHz);
  const departures = new Float64Array(speed.length);
  for (let n = 0; n < speed.length; n++) departures[n] = Math.abs(speed[n] - usual[n]);
  const limit = SPIKE_LIMIT * roughQuantile(departures, 0.8);
  for (let n = 0; n < speed.length; n++) usual[n] += limit * Math.tanh((speed[n] - usual[n]) / limit) || 0;
  return usual;
}

/** The vibration beside its local median, from 0 to 1, so that no burst outweighs the rest. */
function loudness(vibration: Float64Array, rateHz: number): Float64Array {
  const power = new Float64Array(vibration.length);
  for (let n = 1; n < power.length - 1; n++) power[n] = vibration[n - 1] + 2 * vibration[n] + vibration[n + 1];
  const usual = coarseMedian(power, LEVEL_REACH_S * rateHz);
  for (let n = 0; n < power.length; n++) power[n] = power[n] / (power[n] + usual[n]) || 0;
  return power;
}

function sizeRad(speed: Float64Array, rateHz: number): number {
  const phaseRad = speed.slice();
  for (let n = 1; n < phaseRad.length; n++) phaseRad[n] += phaseRad[n - 1];
  const inBand = zeroPhaseFilter(bandPass(SLOWEST_HEART_HZ, FASTEST_HEART_HZ, rateHz, 4), phaseRad);
  return Math.sqrt(roughQuantile(localPower(inBand, LEVEL_REACH_S * rateHz), 0.5));
}
