import { mean } from "../dsp/statistics.ts";
import type { Signal, Span } from "../signal.ts";
import { thinned } from "../dsp/thinning.ts";

/** Eder and Eldar pad each window to a minute, which puts the bins 1 bpm apart. */
const PADDED_S = 60;
/** Far above any vital rate, and it keeps a night of ECG small. */
const THINNED_HZ = 20;

/** The DFT peak of any window of a waveform, near a counted rate. The waveform is read when first needed. */
export function waveformSpectralPeak(waveform: () => Signal): (window: Span, countedBpm: number) => number {
  let thin: Signal | undefined;
  return (window, countedBpm) => {
    const { samples, sampleRateHz } = (thin ??= thinned(waveform(), THINNED_HZ));
    const [from, to] = [window.startS, window.endS].map((timeS) => Math.max(0, Math.round(timeS * sampleRateHz)));
    const inside = samples.slice(from, to);
    const level = mean(inside.filter(Number.isFinite));
    const centred = inside.map((sample) => sample - level || 0);
    return peakBpm(window, countedBpm, (hz) => goertzelPower(centred, hz / sampleRateHz));
  };
}

/** The same for a reference that holds only events, each taken as an impulse. */
export function eventSpectralPeakBpm(eventsS: readonly number[], window: Span, countedBpm: number): number {
  return peakBpm(window, countedBpm, (hz) => {
    let [re, im] = [0, 0];
    for (const timeS of eventsS) {
      re += Math.cos(2 * Math.PI * hz * timeS);
      im += Math.sin(2 * Math.PI * hz * timeS);
    }
    return re * re + im * im;
  });
}

function peakBpm({ startS, endS }: Span, countedBpm: number, powerAt: (hz: number) => number): number {
  const binBpm = 60 / Math.max(PADDED_S, Math.round(endS - startS));
  const [low, high] = [Math.floor(countedBpm / Math.SQRT2 / binBpm), Math.ceil((countedBpm * Math.SQRT2) / binBpm)];
  let best = { bpm: countedBpm, power: -1 };
  for (let bin = Math.max(1, low); bin <= high; bin++) {
    const power = powerAt((bin * binBpm) / 60);
    if (power > best.power) best = { bpm: bin * binBpm, power };
  }
  return best.bpm;
}

function goertzelPower(samples: ArrayLike<number>, cyclesPerSample: number): number {
  const twiceCosine = 2 * Math.cos(2 * Math.PI * cyclesPerSample);
  let [last, beforeLast] = [0, 0];
  for (let n = 0; n < samples.length; n++) {
    const next = samples[n] + twiceCosine * last - beforeLast;
    beforeLast = last;
    last = next;
  }
  return last * last + beforeLast * beforeLast - twiceCosine * last * beforeLast;
}
