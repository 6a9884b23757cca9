import { type Complex, type ComplexVector, inner, phasors, scaled } from "../../dsp/complex.ts";
import { phaseUnwrapper } from "../../dsp/phase.ts";
import { type Frame, type Position, type Radar, seenBy, type Snapshot } from "../../radar/radar.ts";
import type { ChestSample } from "../../vitals/chest.ts";
import { antennaRow, steering } from "./antenna-row.ts";

/** Reads one person's sample from each snapshot, in order. */
export type ChestReader = (snapshot: Snapshot) => ChestSample;

/** The atom of one range, over N, so that an inner product with a chirp gives the echo's amplitude. */
export function rangeTone({ samples, rangeBinM }: Radar, rangeM: number): ComplexVector {
  const radPerSample = (2 * Math.PI * rangeM) / rangeBinM / samples;
  return scaled(
    phasors(Array.from({ length: samples }, (_, n) => radPerSample * (n - (samples - 1) / 2))),
    1 / samples,
  );
}

/** One range on each antenna of a frame, into `echoes` from the antenna `first` on. It costs one row of a DFT. */
export function gate(frame: Frame, tone: ComplexVector, echoes: ComplexVector, first: number = 0): void {
  for (let start = 0, out = 2 * first; start < frame.length; start += tone.length, out += 2) {
    let re = 0;
    let im = 0;
    for (let i = 0; i < tone.length; i += 2) {
      re += frame[start + i] * tone[i] + frame[start + i + 1] * tone[i + 1];
      im += frame[start + i + 1] * tone[i] - frame[start + i] * tone[i + 1];
    }
    echoes[out] = re;
    echoes[out + 1] = im;
  }
}

/** One range of each radar, on all their antennas; NaN where a radar lost the frame. */
export function rigGate(radars: readonly Radar[], rangesM: readonly number[]): (snapshot: Snapshot) => ComplexVector {
  const tones = radars.map((radar, r) => rangeTone(radar, rangesM[r]));
  const antennas = radars.reduce((count, radar) => count + radar.antennas.length, 0);
  return (snapshot) => {
    const echoes = new Float64Array(2 * antennas).fill(NaN);
    let first = 0;
    radars.forEach((radar, r) => {
      const frame = snapshot[r];
      if (frame) gate(frame, tones[r], echoes, first);
      first += radar.antennas.length;
    });
    return echoes;
  };
}

/** Weights for the antenna row, spread over all the radar's antennas. */
export function rowWeights(radar: Radar, weights: ComplexVector): ComplexVector {
  const all = new Float64Array(2 * radar.antennas.length);
  antennaRow(radar).indices.forEach((index, k) => all.set(weights.subarray(2 * k, 2 * k + 2), 2 * index));
  return all;
}

/** The delay-and-sum beam towards an azimuth. Without one, the first antenna of the row alone. */
export function steeredWeights(radar: Radar, azimuthDeg: number | null): ComplexVector {
  const { x } = antennaRow(radar);
  return rowWeights(radar, azimuthDeg === null ? Float64Array.of(1, 0) : scaled(steering(x, azimuthDeg), 1 / x.length));
}

/** Eder et al., eqs. (16) and (17): the beam at a fixed place, and its unwrapped arctangent. */
export function beamReader(
  radars: readonly Radar[],
  position: Position,
  weights: ComplexVector = steeredWeights(radars[0], position.azimuthDeg),
): ChestReader {
  const echoesOf = rigGate(
    radars,
    radars.map((radar) => seenBy(radar, position).rangeM),
  );
  const unwrap = phaseUnwrapper();
  return (snapshot) => {
    if (!snapshot[0]) return "data-lost";
    const echoes = echoesOf(snapshot);
    const [re, conjugateIm] = inner(weights, echoes);
    const iq: Complex = [re, -conjugateIm];
    return { phaseRad: unwrap(Math.atan2(iq[1], iq[0])), iq, antennas: new Float32Array(echoes) };
  };
}
