import { type ComplexVector, energy, phasors } from "../../dsp/complex.ts";
import { toRad } from "../../dsp/phase.ts";
import { NotApplicableError } from "../../errors.ts";
import type { Radar } from "../../radar/radar.ts";

/** The horizontal row of antennas that azimuth is measured with. Within one row, elevation adds no phase. */
export interface AntennaRow {
  /** Their places among the radar's antennas, from left to right. */
  indices: number[];
  /** Along the row, in half wavelengths from its middle. */
  x: number[];
  /** The angles worth trying, a degree apart; none where the row cannot tell them apart. */
  azimuthsDeg: number[];
  /** The steering vector of each of those angles. */
  beams: ComplexVector[];
}

export function antennaRow({ antennas }: Radar): AntennaRow {
  const rows = [...Map.groupBy(antennas.keys(), (index) => antennas[index].y).values()];
  const places = (row: number[]): number => new Set(row.map((index) => antennas[index].x)).size;
  const indices = rows.reduce((best, row) => (places(row) > places(best) ? row : best));
  indices.sort((a, b) => antennas[a].x - antennas[b].x);
  const middle = (antennas[indices[0]].x + antennas[indices.at(-1)!].x) / 2;
  const x = indices.map((index) => antennas[index].x - middle);
  // Antennas more than half a wavelength apart repeat their pattern, so only the middle of it is searched.
  const spacing = Math.min(...x.slice(1).map((next, k) => next - x[k] || Infinity));
  const azimuthsDeg = Array.from({ length: places(indices) > 1 ? 180 : 0 }, (_, p) => p - 90).filter(
    (deg) => spacing * Math.abs(Math.sin(toRad(deg))) <= 1 + 1e-9,
  );
  return { indices, x, azimuthsDeg, beams: azimuthsDeg.map((deg) => steering(x, deg)) };
}

/** The row, for a method that is nothing without angles. */
export function angularRow(radar: Radar, method: string): AntennaRow {
  const row = antennaRow(radar);
  if (row.azimuthsDeg.length > 0) return row;
  throw new NotApplicableError(
    `${method} measures angles, which takes at least two antennas side by side, and this radar has no such pair. Use auto or jsr.`,
  );
}

/** The same row with fewer angles, for a picture. */
export function coarseRow(row: AntennaRow, stepDeg: number): AntennaRow {
  const kept = (_: unknown, p: number): boolean => row.azimuthsDeg[p] % stepDeg === 0;
  return { ...row, azimuthsDeg: row.azimuthsDeg.filter(kept), beams: row.beams.filter(kept) };
}

/** What an echo from this azimuth looks like on antennas at `x`. */
export function steering(x: readonly number[], azimuthDeg: number | null): ComplexVector {
  const sine = Math.sin(toRad(azimuthDeg ?? 0));
  return phasors(x.map((place) => Math.PI * place * sine));
}

/** The row's entries of a vector over all antennas. */
export function onRow(row: AntennaRow, vector: ComplexVector): ComplexVector {
  return Float64Array.from(row.indices.flatMap((index) => [vector[2 * index], vector[2 * index + 1]]));
}

/** For each of the row's angles, the power of these vectors in that direction: Σ |aᴴv|², added to `powers`. */
export function beamPowers(
  row: AntennaRow,
  vectors: readonly ComplexVector[],
  powers: Float64Array = new Float64Array(row.beams.length),
): Float64Array {
  for (const vector of vectors) {
    for (let p = 0; p < powers.length; p++) {
      const beam = row.beams[p];
      let re = 0;
      let im = 0;
      for (let i = 0; i < beam.length; i += 2) {
        re += vector[i] * beam[i] + vector[i + 1] * beam[i + 1];
        im += vector[i + 1] * beam[i] - vector[i] * beam[i + 1];
      }
      powers[p] += re * re + im * im;
    }
  }
  return powers;
}

export const UNCALIBRATED_TEXT =
  "The echo fits no one direction, so the antennas look uncalibrated and azimuths are not to be trusted. Ranges are not affected. Calibrate the radar with a reflector.";

/** Whether the best beam gathers less than 75% of an echo's power, as phase errors of 30° or more would leave it. */
export function looksUncalibrated(row: AntennaRow, signature: ComplexVector): boolean {
  const echo = onRow(row, signature);
  return (
    row.x.length > 2 &&
    row.beams.length > 0 &&
    Math.max(...beamPowers(row, [echo])) < 0.75 * row.x.length * energy(echo)
  );
}
