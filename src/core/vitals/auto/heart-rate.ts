import { clamp, mean, sum } from "../../dsp/statistics.ts";
import type { Span } from "../../signal.ts";
import type { DetailColumn } from "../estimator.ts";
import { followBeats } from "./beats.ts";
import { mayBeOvertone } from "./breath-harmonics.ts";
import { heartChannels } from "./heart-channels.ts";
import { COLUMN_S, type HeartTrack, RATE_RATIO, RATES_BPM, trackHeart } from "./heart-track.ts";
import type { Beats } from "./place-beats.ts";
import type { Review } from "./review.ts";

/** All that one stretch shows of the heart. */
export interface Heart {
  startS: number;
  rateHz: number;
  track: HeartTrack;
  beats: Beats;
  /** Whether the chest moves enough at the heart's frequencies for a heartbeat to lie buried there. */
  mayBeBuried: boolean;
  /** Whether the beats may be of the method's own making, or twice or three times too many. */
  mayBeArtefact: boolean;
  /** If so, a faint heartbeat may have been covered up, and finding none shows nothing. */
  isDithered: boolean;
}

/** The root mean square of the faintest heartbeats, which are about 0.04 mm high. */
const FAINTEST_BEAT_MM = 0.012;
/** Beats that gather evidence this fast are as likely real as not: uneven noise can give nearly as much. */
const EVEN_ODDS_EVIDENCE_PER_S = 0.8;
/** The most that faint beats can earn. Any higher, and gross errors get through; any lower, and good rates are lost. */
const MOST_FAINT_CONFIDENCE = 0.8;
/** A rate within this many rows of the track, which is 8%, agrees with it. */
const AGREEING_ROWS = 4;
/** No true rate moves by this share from one review to the next, so one of the two is wrong. */
const UPSET_CHANGE = 0.2;
const UPSET_TRUST = 0.55;
const PICTURE = { title: "Heart-rate probability", rowLabel: "Heart rate (bpm)", firstRow: 40, rowStep: 1 };
const PICTURE_ROWS = 141;

export function findHeart(review: Review): Heart {
  const { startS, rateHz } = review;
  const channels = heartChannels(review);
  const track = trackHeart(channels);
  const beats = followBeats(channels, track);
  return {
    startS,
    rateHz,
    track,
    beats,
    isDithered: channels.isDithered,
    mayBeBuried: channels.sizeMm > FAINTEST_BEAT_MM,
    mayBeArtefact: channels.isEmpty || mayBeOvertone(review, (60 * rateHz * sum(beats.chances)) / sum(beats.intervals)),
  };
}

/** How surely the beats in a window repeat one another, from 0 to 1. */
export function distinctness(heart: Heart, window: Span): number {
  const [from, to] = samplesIn(heart, window);
  const evidencePerS = ((heart.beats.evidence[to - 1] - heart.beats.evidence[from]) * heart.rateHz) / (to - from);
  return evidencePerS > 0 ? 1 / (1 + (EVEN_ODDS_EVIDENCE_PER_S / evidencePerS) ** 4) : 0;
}

/**
 * Someone who is seen to breathe has a heart, so beats too faint to be distinct still earn some confidence, but only if
 * no other rate rivals theirs. A rate loses some if the review `before` read the same window quite differently.
 */
export function heartRate(
  heart: Heart,
  before: Heart | null,
  window: Span,
  isBreathing: boolean,
): { bpm: number; confidence: number } {
  const bpm = countedBpm(heart, window);
  if (heart.mayBeArtefact) return { bpm, confidence: 0 };
  const [distinct, agreed] = [distinctness(heart, window), agreement(heart, window)];
  const faint = isBreathing && heart.mayBeBuried ? MOST_FAINT_CONFIDENCE * agreed ** 3 : 0;
  const isUpset = before !== null && Math.abs(Math.log(bpm / countedBpm(before, window))) > UPSET_CHANGE;
  return { bpm, confidence: (distinct * Math.sqrt(agreed) + (1 - distinct) * faint) * (isUpset ? UPSET_TRUST : 1) };
}

/** The beats in a window over the time that they span. */
function countedBpm(heart: Heart, window: Span): number {
  const { intervals, chances } = heart.beats;
  const [from, to] = samplesIn(heart, window);
  const intervalFrom = (first: number): number => sum(intervals.subarray(first, to)) / sum(chances.subarray(first, to));
  // The interval that ends at the window's first beat began before the window.
  return (60 * heart.rateHz) / intervalFrom(from + Math.round(intervalFrom(from)));
}

/** The probability of each heart rate at one moment. */
export function probabilityColumn(heart: Heart, timeS: number): DetailColumn {
  const column = probabilitiesAt(heart, timeS);
  const values = new Float32Array(PICTURE_ROWS);
  for (let i = 0; i < PICTURE_ROWS; i++) {
    const bpm = PICTURE.firstRow + i * PICTURE.rowStep;
    const row = Math.log(bpm / RATES_BPM[0]) / Math.log(RATE_RATIO);
    const rowsPerStep = PICTURE.rowStep / bpm / Math.log(RATE_RATIO);
    values[i] = rowsPerStep * (column[Math.floor(row)] * (1 - (row % 1)) + column[Math.ceil(row)] * (row % 1));
  }
  return { ...PICTURE, timeS, values };
}

function probabilitiesAt({ startS, track }: Heart, timeS: number): Float64Array {
  return track.probabilities[clamp(Math.round((timeS - startS) / COLUMN_S), 0, track.rows.length - 1)];
}

/** A window that ends after the stretch is moved back into it. */
function samplesIn({ startS, rateHz, beats }: Heart, window: Span): [from: number, to: number] {
  const to = clamp(Math.round((window.endS - startS) * rateHz), 1, beats.chances.length);
  return [Math.max(0, to - Math.round((window.endS - window.startS) * rateHz)), to];
}

/** The probability that the rate lies near the track, on average over a window. */
function agreement(heart: Heart, window: Span): number {
  const { track, rateHz } = heart;
  const [first, last] = samplesIn(heart, window).map((n) => Math.floor(n / rateHz / COLUMN_S));
  const near = (row: number, i: number): number =>
    sum(track.probabilities[first + i].subarray(Math.max(0, row - AGREEING_ROWS), row + AGREEING_ROWS + 1));
  return Math.min(1, mean(track.rows.slice(first, last + 1).map(near)));
}
