import { toRad } from "#core/dsp/phase.ts";
import { UserError } from "#core/errors.ts";
import type { Pose, Radar } from "#core/radar/radar.ts";
import {
  antennaRow,
  infineonRadar,
  POSITION2GO_RX_SPACING_MM,
  type SampleLayout,
} from "#main/formats/radar/infineon/frames.ts";
import type { Position2goSettings } from "#shared/rig.ts";
import {
  ADC_BITS,
  BAND_KHZ,
  CHIRP_RESET_US,
  type FrameShape,
  MAX_CHIRPS,
  MAX_SAMPLES_PER_FRAME,
  packedBytes,
  POWER_UP_MS,
  RX_ANTENNAS,
  SAMPLE_COUNTS,
} from "./codec.ts";

/** The set-up of Vignoli et al.: 200 MHz in 256 µs, sampled at 1 MHz. */
const DEFAULTS = { samples: 256, chirps: 3, superframeMs: 63 };
export const CHIRP_US = 256;

/** Any slower cannot follow a heartbeat of 120 a minute. */
const MAX_SUPERFRAME_MS = 250;
const USB_BYTES_PER_MS = 1000;

/** What all the radars of a rig do. */
export interface Plan extends FrameShape {
  superframeMs: number;
}

/** A setting that is stated for one radar holds for all. */
export function planOf(radars: Omit<Position2goSettings, "port">[]): Plan {
  const agreed = (key: keyof Plan): number => {
    const [value = DEFAULTS[key], other] = new Set(radars.flatMap((radar) => radar[key] ?? []));
    if (other === undefined) return value;
    throw new UserError(`The Position2Go radars differ in ${key} (${value} and ${other}). Give them all the same.`);
  };
  const plan = { samples: agreed("samples"), chirps: agreed("chirps"), superframeMs: agreed("superframeMs") };
  const { samples, chirps, superframeMs } = plan;

  if (!SAMPLE_COUNTS.includes(samples)) {
    throw new UserError(`A Position2Go cannot take ${samples} samples a chirp. Use 32, 64, 128 or 256.`);
  }
  const maxChirps = Math.min(MAX_CHIRPS, MAX_SAMPLES_PER_FRAME / samples);
  if (chirps > maxChirps) {
    throw new UserError(`A Position2Go cannot hold ${chirps} chirps of ${samples} samples. Use ${maxChirps} or fewer.`);
  }
  const turnMs = POWER_UP_MS + (chirps * (CHIRP_US + CHIRP_RESET_US)) / 1000 + packedBytes(plan) / USB_BYTES_PER_MS;
  const minMs = Math.ceil(radars.length * turnMs);
  if (superframeMs < minMs) {
    throw new UserError(`A superframe of ${superframeMs} ms is too short. Use ${minMs} ms or more, or fewer chirps.`);
  }
  if (superframeMs > MAX_SUPERFRAME_MS) {
    throw new UserError(
      `A superframe of ${superframeMs} ms is too slow for a heartbeat. Use ${MAX_SUPERFRAME_MS} ms or less.`,
    );
  }
  return plan;
}

export function layoutOf({ chirps, samples }: FrameShape): SampleLayout {
  return { chirps, samples, rx: RX_ANTENNAS, parts: "blocks", antennasInterleaved: false, adcBits: ADC_BITS };
}

/** The radars as the maths sees them, each placed in the first one's frame. */
export function radarsOf(radars: Omit<Position2goSettings, "port">[], plan: Plan): Radar[] {
  const sweep = { startHz: 1000 * BAND_KHZ.lower, endHz: 1000 * BAND_KHZ.upper };
  const poses = radars.map(({ position, headingDeg = 0 }) => ({ xM: 0, yM: 0, ...position, headingDeg }));
  return radars.map(({ rxSpacingMm = POSITION2GO_RX_SPACING_MM }, place) => {
    const antennas = antennaRow(RX_ANTENNAS, rxSpacingMm, sweep);
    const radar = infineonRadar(layoutOf(plan), sweep, antennas, 1000 / plan.superframeMs);
    return place === 0 ? radar : { ...radar, pose: seenFrom(poses[0], poses[place]) };
  });
}

function seenFrom(origin: Pose, pose: Pose): Pose {
  const [dxM, dyM] = [pose.xM - origin.xM, pose.yM - origin.yM];
  const turnRad = toRad(origin.headingDeg);
  return {
    xM: dxM * Math.cos(turnRad) - dyM * Math.sin(turnRad),
    yM: dxM * Math.sin(turnRad) + dyM * Math.cos(turnRad),
    headingDeg: ((pose.headingDeg - origin.headingDeg + 540) % 360) - 180,
  };
}
