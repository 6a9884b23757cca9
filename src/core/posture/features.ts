import { toRad } from "../dsp/phase.ts";
import { nearestIndex } from "../dsp/spans.ts";
import { sum } from "../dsp/statistics.ts";
import type { PowerMap } from "../localize/localizer.ts";
import { type Position, toCartesianM } from "../radar/radar.ts";

export type CfarPoint = NonNullable<PowerMap["points"]>[number];

/**
 * The five features of Alizadeh et al., {x, y, dx, dy, power}, of one person's CFAR points in one map: the points'
 * spread in metres, the map's slope at them in dB a metre, and their power in dB. y runs along the line of sight to
 * the person and x across it. Taken about the person, they tell of the body and not of where the bed stands.
 */
export function postureFeatures(map: PowerMap, points: readonly CfarPoint[], centre: Position): number[] {
  const total = sum(points.map(({ power }) => power));
  const meanOf = (values: number[]): number => sum(values.map((value, i) => value * points[i].power)) / total;
  const rmsOf = (values: number[]): number => Math.sqrt(meanOf(values.map((value) => value ** 2)));
  const spreadOf = (values: number[]): number => {
    const middle = meanOf(values);
    return rmsOf(values.map((value) => value - middle));
  };
  const turnedDeg = points.map(({ azimuthDeg }) => azimuthDeg! - centre.azimuthDeg!);
  const places = points.map(({ rangeM }, i) => toCartesianM({ rangeM, azimuthDeg: turnedDeg[i] }));
  const slopes = points.map((point, i) => slopeAt(map, point, toRad(turnedDeg[i])));
  return [
    spreadOf(places.map(({ xM }) => xM)),
    spreadOf(places.map(({ yM }) => yM)),
    rmsOf(slopes.map(({ dx }) => dx)),
    rmsOf(slopes.map(({ dy }) => dy)),
    10 * Math.log10(total),
  ];
}

/** Central differences over range and angle, turned into x and y by the paper's (3). */
function slopeAt({ rangesM, azimuthsDeg, power }: PowerMap, point: Position, rad: number): { dx: number; dy: number } {
  const [m, p] = [nearestIndex(rangesM, point.rangeM), nearestIndex(azimuthsDeg, point.azimuthDeg!)];
  const levelDb = (row: number, column: number): number =>
    10 * Math.log10(Math.max(1e-12, power[row * azimuthsDeg.length + column]));
  const [near, far] = [Math.max(0, m - 1), Math.min(rangesM.length - 1, m + 1)];
  const [left, right] = [Math.max(0, p - 1), Math.min(azimuthsDeg.length - 1, p + 1)];
  const along = (levelDb(far, p) - levelDb(near, p)) / (rangesM[far] - rangesM[near]);
  const across =
    (levelDb(m, right) - levelDb(m, left)) / (point.rangeM * toRad(azimuthsDeg[right] - azimuthsDeg[left]));
  return { dx: Math.sin(rad) * along + Math.cos(rad) * across, dy: Math.cos(rad) * along - Math.sin(rad) * across };
}
