import type { Span, Vital } from "#core/signal.ts";
import { type Axis, axisAround, type Frame } from "./axes.ts";
import { box, type Point, polyline } from "./ink.ts";

export const TRUTH_LINE = { stroke: "#b9bec4", width: 4 };

export const RATE_AXIS_TITLES: Record<Vital, string> = { hr: "Heart rate (bpm)", rr: "Breaths/min" };

/** The first that a trial outlasts is its time axis's unit. */
const TIME_UNITS = [
  { name: "h", s: 3600, fromS: 7200 },
  { name: "min", s: 60, fromS: 600 },
  { name: "s", s: 1, fromS: 0 },
];

/** `inSeconds` makes a frame of this axis take seconds, whatever unit it shows. */
export function timeAxis(
  startS: number,
  endS: number,
  what: string = "Time",
): Axis & { unitS: number; inSeconds: (frame: Frame) => Frame } {
  const unit = TIME_UNITS.find(({ fromS }) => endS > fromS)!;
  return {
    ...axisAround(`${what} (${unit.name})`, [[startS / unit.s, endS / unit.s]], 2),
    unitS: unit.s,
    inSeconds: (frame) => ({ ...frame, x: (timeS) => frame.x(timeS / unit.s) }),
  };
}

/**
 * A rate over time, broken where it is NaN. Each pixel column keeps only its lowest and highest value, so a night
 * draws no more than a few minutes do and still shows every spike.
 */
export function tracePath(frame: Frame, timeS: readonly number[], bpm: Float64Array): string {
  const runs: Point[][] = [];
  let isBroken = true;
  for (let first = 0, end = 1; first < timeS.length; first = end++) {
    const column = Math.floor(frame.x(timeS[first]));
    while (end < timeS.length && Math.floor(frame.x(timeS[end])) === column) end++;
    let [low, high] = [-1, -1];
    for (let i = first; i < end; i++) {
      if (Number.isNaN(bpm[i])) continue;
      if (low < 0 || bpm[i] < bpm[low]) low = i;
      if (high < 0 || bpm[i] > bpm[high]) high = i;
    }
    if (low >= 0) {
      if (isBroken) runs.push([]);
      const kept = low === high ? [low] : [Math.min(low, high), Math.max(low, high)];
      runs[runs.length - 1].push(...kept.map((i): Point => [frame.x(timeS[i]), frame.y(bpm[i])]));
    }
    isBroken = low < 0;
  }
  return runs.map(polyline).join("");
}

/** Bands over the whole height of a frame, at least a hair wide. */
export function bandsPath(frame: Frame, spans: readonly { firstS: number; lastS: number }[]): string {
  return spans
    .map(({ firstS, lastS }) =>
      box(frame.x(firstS), frame.top, Math.max(frame.x(lastS), frame.x(firstS) + 0.5), frame.bottom),
    )
    .join("");
}

/** Thin bars along the foot of a frame, in a row that counts from 0 upwards. What lies outside the frame is cut off. */
export function barsPath(frame: Frame, spans: readonly Span[], row: number): string {
  const bottom = frame.bottom - 2 - 6 * row;
  return spans
    .map(({ startS, endS }) => [Math.max(frame.left, frame.x(startS)), Math.min(frame.right, frame.x(endS))])
    .filter(([left, right]) => left < right)
    .map(([left, right]) => box(left, bottom - 4, Math.max(right, left + 0.5), bottom))
    .join("");
}
