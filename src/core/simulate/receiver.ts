import { toRad } from "../dsp/phase.ts";
import { seededRandom } from "../dsp/random.ts";
import { clamp } from "../dsp/statistics.ts";
import { type Frame, frameLength, type Radar, farthestRangeM } from "../radar/radar.ts";
import { randomFor, seedFor } from "./chance.ts";
import type { Scene, Place } from "./scene.ts";

/** The amplitude of a reflector of strength 1, which leaves a 16-bit converter room for a cluttered scene. */
export const COUNTS_PER_STRENGTH = 1000;
export const FULL_SCALE_COUNTS = 2 ** 15;

/** One way from the radar to a scatterer and back, as this radar sees it. */
export interface Path extends Place {
  amplitude: number;
}

/** One radar's front end: its antennas, its noise and its converter. */
export interface Receiver {
  /** Adds an echo to a frame in the making. `antennaGains` weighs it on each antenna. */
  addEcho(sum: Float64Array, path: Path, antennaGains?: readonly number[]): void;
  digitize(sum: Float64Array, frameIndex: number): Frame;
}

export function receiver(radar: Radar, scene: Scene, seed: number): Receiver {
  const { samples, antennas } = radar;
  const random = randomFor(seed, 0);
  const errors = antennas.map(() => ({
    gain: COUNTS_PER_STRENGTH * 10 ** ((scene.antennaGainErrorDb * random.normal()) / 20),
    rad: toRad(scene.antennaPhaseErrorDeg * random.normal()),
  }));
  const farthestM = farthestRangeM(radar);
  const noiseCounts = COUNTS_PER_STRENGTH * Math.sqrt(10 ** (-scene.snrDb / 10) / (2 * radar.loops));
  const tone = new Float64Array(2 * samples);

  return {
    addEcho(sum, { rangeM, azimuthDeg, amplitude }, antennaGains) {
      const azimuthRad = toRad(azimuthDeg);
      // The antennas do not see behind them, and the anti-alias filter stops what is too far.
      if (rangeM >= farthestM || Math.cos(azimuthRad) < 0) return;
      const stepRad = (2 * Math.PI * rangeM) / radar.rangeBinM / samples;
      fillTone(tone, (4 * Math.PI * rangeM) / radar.wavelengthM - (stepRad * (samples - 1)) / 2, stepRad);
      for (let k = 0; k < antennas.length; k++) {
        const rad = Math.PI * antennas[k].x * Math.sin(azimuthRad) + errors[k].rad;
        const gain = amplitude * errors[k].gain * (antennaGains?.[k] ?? 1);
        addScaled(sum, k * tone.length, tone, gain * Math.cos(rad), gain * Math.sin(rad));
      }
    },
    digitize(sum, frameIndex) {
      const frame = new Float32Array(frameLength(radar));
      const noise = seededRandom(seedFor(seed, 1, frameIndex));
      const normals = normalTable();
      const stride = radar.complex ? 1 : 2;
      for (let i = 0; i < frame.length; i += stride) {
        frame[i] = sum[i] + noiseCounts * normals[(noise.uniform() * normals.length) | 0];
      }
      if (scene.adcBits === undefined) return frame;
      const step = 2 ** (16 - scene.adcBits);
      return frame.map((value) => clamp(step * Math.round(value / step), -FULL_SCALE_COUNTS, FULL_SCALE_COUNTS - step));
    },
  };
}

function fillTone(tone: Float64Array, firstRad: number, stepRad: number): void {
  const [stepRe, stepIm] = [Math.cos(stepRad), Math.sin(stepRad)];
  let [re, im] = [Math.cos(firstRad), Math.sin(firstRad)];
  for (let i = 0; i < tone.length; i += 2) {
    tone[i] = re;
    tone[i + 1] = im;
    re = tone[i] * stepRe - im * stepIm;
    im = tone[i] * stepIm + im * stepRe;
  }
}

function addScaled(sum: Float64Array, offset: number, tone: Float64Array, re: number, im: number): void {
  for (let i = 0; i < tone.length; i += 2) {
    sum[offset + i] += re * tone[i] - im * tone[i + 1];
    sum[offset + i + 1] += re * tone[i + 1] + im * tone[i];
  }
}

let normals: Float32Array | undefined;

/** Picking from a table is several times faster than drawing each normal. Its values come in ± pairs, so its mean is 0. */
function normalTable(): Float32Array {
  if (!normals) {
    const random = seededRandom(0);
    normals = new Float32Array(2 ** 14);
    for (let i = 0; i < normals.length; i += 2) normals[i + 1] = -(normals[i] = random.normal());
  }
  return normals;
}
