import { bandPass, zeroPhaseFilter } from "../../dsp/filter.ts";
import { finePeak, separatedPeaks } from "../../dsp/peaks.ts";
import { movingMean, localLevel } from "../../dsp/smooth.ts";
import { nearestIndex } from "../../dsp/spans.ts";
import { argMax, sum, highest, lowest } from "../../dsp/statistics.ts";
import { usualIntervalsS } from "../rhythm.ts";
import { judgeBeats, likenesses } from "./beat-quality.ts";
import type { Detector } from "./detector.ts";

const INTEGRATION_S = 0.15;
const REFRACTORY_S = 0.2;
/** A peak this near a beat, and much gentler, is its T or P wave. */
const T_WAVE_S = 0.36;
/** An interval this many times the usual one is searched again with a lower threshold. */
const MISSED_BEAT_RATIO = 1.66;
/** A premature beat and its pause take more than this many usual intervals; an artefact adds no time at all. */
const INTRUDER_RATIO = 1.3;
const [THRESHOLD, SEARCH_BACK_THRESHOLD] = [0.25, 0.03];
const QRS_REACH_S = 0.075;
const [SHAPE_REACH_S, LEAST_LIKENESS] = [0.2, 0.8];
/** How far a QRS must stand above the quiet between beats, in energy. Mains hum is all alike, but has no contrast. */
const LEAST_CONTRAST = 8;
/** A beat may be a tenth as tall as its neighbours. It is then known by its width, which no P or T wave is under. */
const [FAINTEST_HEIGHT, WIDEST_FAINT_S] = [0.01, 0.018];
/** Three such beats within this long are a rhythm, and not an electrode's crackle. */
const RECURRING_S = 6;

/**
 * Pan and Tompkins, "A Real-Time QRS Detection Algorithm". A recording can be read both ways, so the filters have no
 * delay, and the signal and noise levels are medians over the seconds around a peak, which an artefact cannot derail.
 */
export const ecgDetector: Detector = {
  title: "an ECG",
  leastRateHz: 50,
  enoughRateHz: 200,
  bridgeS: 0.02,
  flatS: 2,
  shortestS: 1,
  uprightness(samples, sampleRateHz) {
    const shape = qrsShape(samples, sampleRateHz);
    const votes = findComplexes(samples, shape, sampleRateHz).map(({ index }) => {
      const qrs = shape.subarray(...around(index, sampleRateHz, shape));
      return (highest(qrs) + lowest(qrs)) / (highest(qrs) - lowest(qrs)) || 0;
    });
    return sum(votes);
  },
  find(upright, sampleRateHz) {
    const shape = qrsShape(upright, sampleRateHz);
    const mirrored = shape.map((sample) => -sample);
    const complexes = findComplexes(upright, shape, sampleRateHz);
    const peaks = complexes.map(({ index }) => {
      const [up, down] = [shape, mirrored].map((wave) => argMax(wave, ...around(index, sampleRateHz, shape)));
      // An ectopic beat may point the other way.
      return mirrored[down] > 3 * shape[up] ? finePeak(mirrored, down) : finePeak(shape, up);
    });
    const reach = Math.round(SHAPE_REACH_S * sampleRateHz);
    const poor = likenesses(shape, peaks.map(Math.round), reach, reach).map(
      (likeness, i) => likeness < LEAST_LIKENESS || complexes[i].contrast < LEAST_CONTRAST,
    );
    const eventsS = peaks.map((peak) => peak / sampleRateHz);
    const kept = withoutIntruders(eventsS, poor);
    return judgeBeats(
      kept.map((i) => eventsS[i]),
      kept.map((i) => poor[i]),
      upright.length / sampleRateHz,
    );
  },
};

/** The indices of the beats, less each misshapen one that the rhythm has no room for. */
function withoutIntruders(eventsS: readonly number[], poor: readonly boolean[]): number[] {
  const usualS = usualIntervalsS(eventsS);
  const kept: number[] = [];
  eventsS.forEach((_, i) => {
    const roomS = eventsS[i + 1] - eventsS[kept[kept.length - 1]];
    if (!(poor[i] && roomS < INTRUDER_RATIO * usualS[i])) kept.push(i);
  });
  return kept;
}

function qrsShape(samples: Float64Array, sampleRateHz: number): Float64Array {
  return zeroPhaseFilter(bandPass(2, Math.min(30, sampleRateHz / 4), sampleRateHz), samples);
}

function around(index: number, sampleRateHz: number, samples: Float64Array): [number, number] {
  const reach = Math.round(QRS_REACH_S * sampleRateHz);
  return [Math.max(0, index - reach), Math.min(samples.length, index + reach + 1)];
}

interface Qrs {
  index: number;
  contrast: number;
}

function findComplexes(samples: Float64Array, shape: Float64Array, sampleRateHz: number): Qrs[] {
  const energy = slopeEnergy(samples, sampleRateHz);
  const beatLevel = localLevel(energy, 2 * sampleRateHz, 2, highest);
  const quietLevel = localLevel(energy, sampleRateHz / 3, 6, lowest);
  const peaks = separatedPeaks(energy, REFRACTORY_S * sampleRateHz);
  const isWave = (k: number): boolean =>
    [peaks[k - 1], peaks[k + 1]].some(
      (other) => Math.abs(other - peaks[k]) < T_WAVE_S * sampleRateHz && energy[peaks[k]] < energy[other] / 2,
    );
  const height = (index: number): number =>
    (energy[index] - quietLevel(index)) / (beatLevel(index) - quietLevel(index));
  const contrast = (index: number): number => energy[index] / quietLevel(index);
  const candidates = peaks.filter((index, k) => height(index) > FAINTEST_HEIGHT && !isWave(k));
  const tall = candidates.filter((index) => height(index) > SEARCH_BACK_THRESHOLD);
  const beats = tallBeats(tall, height, energy, shape, sampleRateHz);
  const clear = candidates.filter((index) => contrast(index) >= LEAST_CONTRAST);
  return [...beats, ...dwarfedBeats(clear, beats, shape, sampleRateHz)]
    .sort((a, b) => a - b)
    .map((index) => ({ index, contrast: contrast(index) }));
}

/** The candidates over the threshold, and under it where the rhythm lacks a beat. */
function tallBeats(
  candidates: readonly number[],
  height: (index: number) => number,
  energy: Float64Array,
  shape: Float64Array,
  sampleRateHz: number,
): number[] {
  const beats: number[] = [];
  let passedOver: number[] = [];
  for (const index of candidates) {
    const last = beats[beats.length - 1];
    // A tall T wave has as much slope as its QRS, but never as sharp a turn.
    const isBlunt = (): boolean => sharpness(shape, index, sampleRateHz) < sharpness(shape, last, sampleRateHz) / 2;
    if (index - last < T_WAVE_S * sampleRateHz && isBlunt()) continue;
    if (height(index) <= THRESHOLD) {
      passedOver.push(index);
      continue;
    }
    const recent = beats.slice(-9);
    const usual = (last - recent[0]) / (recent.length - 1);
    const searchBack = (from: number, to: number): number[] => {
      const between = passedOver.filter((each) => each > from + usual / 2 && each < to - usual / 2);
      if (!(to - from > MISSED_BEAT_RATIO * usual) || between.length === 0) return [];
      const best = between[argMax(between.map((each) => energy[each]))];
      return [...searchBack(from, best), best, ...searchBack(best, to)];
    };
    beats.push(...searchBack(last, index), index);
    passedOver = [];
  }
  return beats;
}

/**
 * In bigeminy, tall ectopic beats set the threshold and keep an even rhythm of their own, so nothing seems to be missing.
 * The normal beats between them are no wider than they are, and come again and again in one shape.
 */
function dwarfedBeats(candidates: number[], beats: number[], shape: Float64Array, sampleRateHz: number): number[] {
  const narrow = candidates.filter((index) => {
    const nearest = beats[nearestIndex(beats, index)];
    if (!(Math.abs(index - nearest) >= T_WAVE_S * sampleRateHz)) return false;
    const [ownS, theirsS] = [index, nearest].map((each) => widthS(shape, each, sampleRateHz));
    return ownS < Math.min(WIDEST_FAINT_S, 1.25 * theirsS);
  });
  const sizes = shape.map(Math.abs);
  const peaks = narrow.map((index) => argMax(sizes, ...around(index, sampleRateHz, shape)));
  const reach = Math.round(SHAPE_REACH_S * sampleRateHz);
  const likeness = likenesses(shape, peaks, reach, reach);
  const recurs = (k: number): boolean =>
    [k - 2, k - 1, k].some((first) => narrow[first + 2] - narrow[first] < RECURRING_S * sampleRateHz);
  return narrow.filter((_, k) => likeness[k] >= LEAST_LIKENESS && recurs(k));
}

/** The standard deviation of the bell that is as tall and as sharp as a complex. */
function widthS(shape: Float64Array, index: number, sampleRateHz: number): number {
  const size = highest(shape.subarray(...around(index, sampleRateHz, shape)).map(Math.abs));
  return Math.sqrt(size / sharpness(shape, index, sampleRateHz)) / sampleRateHz;
}

function sharpness(shape: Float64Array, index: number, sampleRateHz: number): number {
  const qrs = shape.subarray(...around(index, sampleRateHz, shape));
  return highest(qrs.map((sample, n) => Math.abs(qrs[n - 1] - 2 * sample + qrs[n + 1]) || 0));
}

/** Band-pass, differentiate, square, integrate. */
function slopeEnergy(samples: Float64Array, sampleRateHz: number): Float64Array {
  const band = zeroPhaseFilter(bandPass(5, 15, sampleRateHz), samples);
  const squared = new Float64Array(band.length);
  for (let n = 1; n < band.length - 1; n++) squared[n] = (band[n + 1] - band[n - 1]) ** 2;
  return movingMean(squared, Math.floor((INTEGRATION_S * sampleRateHz) / 2));
}
