import { type ComplexVector, energy, inner } from "../dsp/complex.ts";
import { fft, ifft } from "../dsp/fft.ts";
import { argMax, median } from "../dsp/statistics.ts";
import { UserError } from "../errors.ts";
import type { Frame, Position, Radar } from "../radar/radar.ts";
import { steering } from "./space/antenna-row.ts";
import { placeLabel } from "./space/peaks.ts";
import { rangeProfiler } from "./space/range-profile.ts";
import { lastUsableBin } from "./space/region.ts";

/** How far the reflector may be from where it was said to be. */
const LEEWAY_M = 0.2;
/** At 20 dB over the rest of the room, each antenna's phase is good to about 4°. */
const LEAST_CONTRAST = 100;

/**
 * Each antenna's complex gain, as [antenna][re, im], from frames of one strong reflector at a known place, level
 * with the radar. The gains have a mean power of 1, and the first has no phase.
 */
export function calibrateAntennas(radar: Radar, frames: readonly Frame[], reflector: Position): ComplexVector {
  if (frames.length === 0)
    throw new UserError("The calibration recording holds no frames. Record the reflector for a few seconds.");
  const mean = new Float32Array(frames[0].length);
  for (const frame of frames) for (let i = 0; i < mean.length; i++) mean[i] += frame[i] / frames.length;
  const { bins, binM, profile } = rangeProfiler(radar, lastUsableBin(radar));
  const [echoes, width] = [profile(mean), 2 * radar.antennas.length];
  const echoAt = (bin: number): ComplexVector => Float64Array.from(echoes.subarray(bin * width, (bin + 1) * width));
  const powers = Array.from({ length: bins }, (_, bin) => energy(echoAt(bin)));
  const leewayM = Math.max(LEEWAY_M, radar.rangeBinM);
  const bin = argMax(powers.map((power, bin) => (Math.abs(bin * binM - reflector.rangeM) <= leewayM ? power : 0)));
  const isPeak = bin > 0 && powers[bin] >= Math.max(powers[bin - 1], powers[bin + 1]);
  if (!(isPeak && powers[bin] > LEAST_CONTRAST * median(powers))) {
    throw new UserError(
      `No reflector stands out at ${placeLabel(reflector)}. Check the distance, and aim a corner reflector at the radar with nothing else at that range.`,
    );
  }

  const [echo, expected] = [
    echoAt(bin),
    steering(
      radar.antennas.map(({ x }) => x),
      reflector.azimuthDeg,
    ),
  ];
  const raw = radar.antennas.map((_, k) => inner(echo.subarray(2 * k, 2 * k + 2), expected.subarray(2 * k, 2 * k + 2)));
  const rms = Math.sqrt(powers[bin] / raw.length);
  const dead = raw.findIndex((gain) => Math.hypot(...gain) < 0.1 * rms);
  if (dead >= 0) throw new UserError(`Antenna ${dead + 1} hardly sees the reflector. Check that nothing covers it.`);
  const firstRad = Math.atan2(raw[0][1], raw[0][0]);
  return Float64Array.from(
    raw.flatMap(([re, im]) =>
      [Math.cos, Math.sin].map((part) => (Math.hypot(re, im) / rms) * part(Math.atan2(im, re) - firstRad)),
    ),
  );
}

/** A new frame, as antennas without those gains would have seen it. */
export function applyCalibration({ samples, complex }: Radar, frame: Frame, gains: ArrayLike<number>): Frame {
  const corrected = new Float32Array(frame.length);
  for (let start = 0, k = 0; start < frame.length; start += 2 * samples, k += 2) {
    const power = gains[k] ** 2 + gains[k + 1] ** 2;
    const [re, im] = [gains[k] / power, -gains[k + 1] / power];
    const chirp = complex
      ? frame.subarray(start, start + 2 * samples)
      : analytic(frame.subarray(start, start + 2 * samples));
    for (let i = 0; i < chirp.length; i += 2) {
      corrected[start + i] = re * chirp[i] - im * chirp[i + 1];
      if (complex) corrected[start + i + 1] = re * chirp[i + 1] + im * chirp[i];
    }
  }
  return corrected;
}

/** Real samples cannot be turned as they are, so the missing channel is made from their positive frequencies. */
function analytic(chirp: Float32Array): ComplexVector {
  const half = chirp.length / 4;
  return ifft(fft(chirp).map((part, i) => part * (i >> 1 === 0 || i >> 1 === half ? 1 : i >> 1 < half ? 2 : 0)));
}

/** A frame as the localizers are to see it. */
export function calibrated(radar: Radar, frame: Frame): Frame {
  return radar.antennaGains ? applyCalibration(radar, frame, radar.antennaGains) : frame;
}
