// Whitening scales whatever is there up to unit noise. In a signal with next to none, such as a phantom's or a
// computed one, the traces that filtering leaves of the breathing would then stand as tall as a heartbeat.
import { seededRandom } from "../../dsp/random.ts";
import { roughQuantile } from "../../dsp/smooth.ts";
import { median } from "../../dsp/statistics.ts";
import type { Review } from "./review.ts";
import { steps } from "./stretch.ts";

/** The least noise, as a share of a breath's depth. The faintest heartbeat still shows through it. */
const LEAST_NOISE = 1e-3;
/** Differences of this order leave little but white noise, which they magnify by √C(12, 6). */
const DIFFERENCES = { order: 6, gain: Math.sqrt(924) };
const NORMAL_MEDIAN_SIZE = 0.6745;

/** NaN without breaths. */
export function leastNoiseRad({ breaths }: Review): number {
  return LEAST_NOISE * median(breaths.map(({ depthRad }) => depthRad));
}

/** The steps of the white noise that the phase lacks; null if it has enough. The same for the same review. */
export function ditherSteps(review: Review): Float64Array | null {
  const lackRad = Math.sqrt(leastNoiseRad(review) ** 2 - noiseRad(review.phaseRad) ** 2);
  if (!(lackRad > 0)) return null;
  const random = seededRandom(1);
  return steps(review.phaseRad.map(() => lackRad * random.normal()));
}

function noiseRad(phaseRad: Float64Array): number {
  let rough = phaseRad;
  for (let order = 0; order < DIFFERENCES.order; order++) rough = steps(rough);
  return roughQuantile(rough.map(Math.abs), 0.5) / (NORMAL_MEDIAN_SIZE * DIFFERENCES.gain);
}
