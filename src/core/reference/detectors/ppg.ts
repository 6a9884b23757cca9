import { bandPass, zeroPhaseFilter } from "../../dsp/filter.ts";
import { finePeak, separatedPeaks } from "../../dsp/peaks.ts";
import { movingMean, localLevel } from "../../dsp/smooth.ts";
import { argMax, highest } from "../../dsp/statistics.ts";
import type { Span } from "../../signal.ts";
import { usualIntervalsS } from "../rhythm.ts";
import { judgeBeats, likenesses } from "./beat-quality.ts";
import type { Detector } from "./detector.ts";

const UPSTROKE_S = 0.128;
const REFRACTORY_S = 0.25;
const THRESHOLD = 0.3;
/** An upstroke this soon after a much steeper one is its dicrotic wave. */
const [DICROTIC_S, DICROTIC_SHARE] = [0.45, 0.6];
const LEAST_LIKENESS = 0.9;
/** An interval this far from its neighbours' median, as a ratio, is a missed or an extra pulse. */
const MOST_INTERVAL_RATIO = 1.6;

/**
 * Finds each upstroke by the slope sum of Zong et al., "An Open-source Algorithm to Detect Onset of Arterial Blood
 * Pressure Pulses", and marks the peak that ends it.
 */
export const ppgDetector: Detector = {
  title: "a pulse wave",
  leastRateHz: 15,
  enoughRateHz: 100,
  bridgeS: 0.08,
  flatS: 2,
  shortestS: 2,
  /** A pulse rises faster than it falls. Each piece has one vote, so that an artefact cannot decide. */
  uprightness(samples, sampleRateHz) {
    const slope = slopeOf(pulseWave(samples, sampleRateHz));
    const length = Math.round(2 * sampleRateHz);
    let votes = 0;
    for (let from = 0; from + length <= slope.length; from += length) {
      votes += Math.sign(slope.subarray(from, from + length).reduce((total, each) => total + each ** 3, 0));
    }
    return votes;
  },
  find(upright, sampleRateHz) {
    const wave = pulseWave(upright, sampleRateHz);
    const slope = slopeOf(wave);
    const rise = movingMean(
      slope.map((each) => Math.max(0, each)),
      Math.floor((UPSTROKE_S * sampleRateHz) / 2),
    );
    const level = localLevel(rise, 1.5 * sampleRateHz, 2, highest);
    const upstrokes = separatedPeaks(rise, REFRACTORY_S * sampleRateHz).filter((index, k, all) => {
      const isDicrotic =
        index - all[k - 1] < DICROTIC_S * sampleRateHz && rise[index] < DICROTIC_SHARE * rise[all[k - 1]];
      return rise[index] > THRESHOLD * level(index) && !isDicrotic;
    });
    const eventsS = upstrokes.map((index) => {
      const end = Math.min(wave.length, index + Math.round(REFRACTORY_S * sampleRateHz));
      return finePeak(wave, argMax(wave, index, end)) / sampleRateHz;
    });
    const [before, after] = [0.3, 0.5].map((lengthS) => Math.round(lengthS * sampleRateHz));
    const poor = likenesses(wave, upstrokes, before, after).map((likeness) => likeness < LEAST_LIKENESS);
    const findings = judgeBeats(eventsS, poor, upright.length / sampleRateHz);
    return { ...findings, noise: [...findings.noise, ...brokenIntervals(eventsS)] };
  },
};

function pulseWave(samples: Float64Array, sampleRateHz: number): Float64Array {
  return zeroPhaseFilter(bandPass(0.5, 8, sampleRateHz), samples);
}

function slopeOf(wave: Float64Array): Float64Array {
  return wave.map((_, n) => wave[n + 1] - wave[n - 1] || 0);
}

/** A weak beat may never reach the finger, so unlike in an ECG, a broken rhythm is not to be believed. */
function brokenIntervals(eventsS: readonly number[]): Span[] {
  return usualIntervalsS(eventsS).flatMap((usualS, i) => {
    const ratio = (eventsS[i + 1] - eventsS[i]) / usualS;
    if (ratio > MOST_INTERVAL_RATIO) return [{ startS: eventsS[i], endS: eventsS[i + 1] }];
    if (ratio > 1 / MOST_INTERVAL_RATIO) return [];
    // Either end of a short interval may be the false one.
    return [{ startS: eventsS[Math.max(0, i - 1)], endS: eventsS[Math.min(eventsS.length - 1, i + 2)] }];
  });
}
