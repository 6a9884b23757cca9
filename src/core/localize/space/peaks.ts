import { type Position, distanceM } from "../../radar/radar.ts";
import type { PowerMap } from "../localizer.ts";
import type { Region } from "./region.ts";

/** Echoes nearer to each other than this come from one body. */
export const BODY_M = 0.4;

/** More than a room holds. It bounds what a method that cannot count makes of noise. */
export const MOST_PEOPLE = 12;

export interface Peak extends Position {
  power: number;
}

/** The map's local maxima inside the region, strongest first, one for each body-sized neighbourhood. */
export function mapPeaks({ rangesM, azimuthsDeg, power }: PowerMap, region: Region): Peak[] {
  const width = Math.max(1, azimuthsDeg.length);
  // A map that rises to its outermost angle has no peak there.
  const edge = width > 1 ? Infinity : 0;
  const at = (m: number, p: number): number => (p >= 0 && p < width ? (power[m * width + p] ?? 0) : edge);
  const peaks: Peak[] = [];
  rangesM.forEach((rangeM, m) => {
    for (let p = 0; p < width; p++) {
      const own = at(m, p);
      if (own === 0 || own < at(m, p - 1) || own < at(m, p + 1) || own < at(m - 1, p) || own < at(m + 1, p)) continue;
      peaks.push({ rangeM, azimuthDeg: azimuthsDeg[p] ?? null, power: own });
    }
  });
  const inside = peaks.filter((peak) => region.contains(peak));
  return onePerBody(withoutSpill(inside, rangesM[1] - rangesM[0] || 0));
}

/**
 * Whether `peak` lies one range bin from a stronger one in its direction. An echo spills into the next bin, and where
 * bins are deep, that is too far away to pass for the same body.
 */
export function spillsFrom(peak: Peak, other: Peak, binM: number): boolean {
  return (
    binM > BODY_M / 2 &&
    other.power > peak.power &&
    Math.abs(other.rangeM - peak.rangeM) < 1.5 * binM &&
    distanceM(peak, { ...other, rangeM: peak.rangeM }) < BODY_M
  );
}

export function withoutSpill<P extends Peak>(peaks: readonly P[], binM: number): P[] {
  return peaks.filter((peak) => !peaks.some((other) => spillsFrom(peak, other, binM)));
}

/** The strongest of each body-sized neighbourhood, strongest first. */
export function onePerBody<P extends Peak>(peaks: readonly P[], bodyM: number = BODY_M): P[] {
  const kept: P[] = [];
  for (const peak of peaks.toSorted((a, b) => b.power - a.power)) {
    if (kept.every((other) => distanceM(peak, other) >= bodyM)) kept.push(peak);
  }
  return kept;
}

/** The order in which people are numbered: nearest first, and from left to right at about the same range. */
export function inSeatingOrder<T>(people: readonly T[], placeOf: (person: T) => Position): T[] {
  let rowM = -Infinity;
  return people
    .toSorted((a, b) => placeOf(a).rangeM - placeOf(b).rangeM)
    .map((person) => {
      const { rangeM, azimuthDeg } = placeOf(person);
      if (rangeM - rowM > BODY_M / 2) rowM = rangeM;
      return { person, rowM, azimuthDeg: azimuthDeg ?? 0 };
    })
    .sort((a, b) => a.rowM - b.rowM || a.azimuthDeg - b.azimuthDeg)
    .map(({ person }) => person);
}

export function placeLabel({ rangeM, azimuthDeg }: Position): string {
  return `${rangeM.toFixed(2)} m${azimuthDeg === null ? "" : `, ${String(Math.round(azimuthDeg)).replace("-", "−")}°`}`;
}
