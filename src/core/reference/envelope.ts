import { bandPass, lowPass, zeroPhaseFilter } from "../dsp/filter.ts";
import { finePeak } from "../dsp/peaks.ts";
import { bridged } from "../dsp/thinning.ts";
import type { Samples, Signal, Span } from "../signal.ts";
import type { WaveformKind, WaveformReference } from "./reference.ts";

/** What a monitor shows. A belt keeps its level, so that a held breath stays flat. */
const VIEWING_HZ: Record<WaveformKind, [number, number]> = { ecg: [0.7, 30], ppg: [0.4, 8], breath: [0, 1.5] };

/** A waveform for drawing: the least and greatest sample of each step, or NaN where all were lost. */
export interface Envelope {
  /** The middle of the first step. */
  firstS: number;
  stepS: number;
  low: Samples;
  high: Samples;
}

/** A signal as an envelope with a step for each sample. Nothing is copied. */
export function asEnvelope({ samples, sampleRateHz }: Signal, firstIndex: number = 0): Envelope {
  return { firstS: firstIndex / sampleRateHz, stepS: 1 / sampleRateHz, low: samples, high: samples };
}

/** The part of an envelope that covers a span, in no more than about `mostSteps` steps. */
export function coarsen(envelope: Envelope, { startS, endS }: Span, mostSteps: number): Envelope {
  const { firstS, stepS } = envelope;
  const indexAt = (timeS: number): number => Math.min(envelope.low.length, Math.max(0, (timeS - firstS) / stepS));
  const factor = Math.max(1, Math.ceil((indexAt(endS) - indexAt(startS)) / mostSteps));
  // Steps keep their places as the span moves, or the picture would shimmer when panned.
  const from = factor * Math.floor(indexAt(startS) / factor);
  const to = Math.min(envelope.low.length, Math.ceil(indexAt(endS)) + 1);
  const count = Math.max(0, Math.ceil((to - from) / factor));
  const [low, high] = [new Float64Array(count).fill(NaN), new Float64Array(count).fill(NaN)];
  for (let k = 0; k < count; k++) {
    let least = Infinity;
    let most = -Infinity;
    const end = Math.min(to, from + (k + 1) * factor);
    for (let n = from + k * factor; n < end; n++) {
      if (envelope.low[n] < least) least = envelope.low[n];
      if (envelope.high[n] > most) most = envelope.high[n];
    }
    if (least > most) continue;
    low[k] = least;
    high[k] = most;
  }
  return { firstS: firstS + (from + (factor - 1) / 2) * stepS, stepS: factor * stepS, low, high };
}

/** A waveform without its hum and wander, for the eye. Its gaps stay gaps. */
export function forViewing({ kind, samples, sampleRateHz }: WaveformReference): Signal {
  const [lowHz, highHz] = [VIEWING_HZ[kind][0], Math.min(VIEWING_HZ[kind][1], 0.4 * sampleRateHz)];
  const sections =
    lowHz > 0 && lowHz < highHz ? bandPass(lowHz, highHz, sampleRateHz, 4) : lowPass(highHz, sampleRateHz, 4);
  const filtered = zeroPhaseFilter(sections, bridged(samples));
  return { sampleRateHz, samples: filtered.map((sample, n) => (Number.isNaN(samples[n]) ? NaN : sample)) };
}

/** The time of the tallest peak within reach, or the same time if the waveform only rises or falls there. */
export function nearestPeakS(trace: Envelope, timeS: number, reachS: number, inverted: boolean): number {
  const heights = inverted ? trace.low.map((sample) => -sample) : trace.high;
  const [from, to] = [-reachS, reachS].map((byS) => Math.round((timeS + byS - trace.firstS) / trace.stepS));
  let best: number | undefined;
  for (let n = from; n <= to; n++) {
    const isPeak = heights[n] > heights[n - 1] && heights[n] >= heights[n + 1];
    if (isPeak && (best === undefined || heights[n] > heights[best])) best = n;
  }
  return best === undefined ? timeS : trace.firstS + finePeak(heights, best) * trace.stepS;
}
