import { UserError } from "../errors.ts";
import { BOARDS, type Board } from "./boards.ts";
import { SPEED_OF_LIGHT_M_PER_S, type Radar, farthestRangeM } from "./radar.ts";

/** How a TI radar sweeps and samples, in the units of TI's command line. */
export interface Profile {
  startGHz: number;
  slopeMHzPerUs: number;
  idleUs: number;
  adcStartUs: number;
  rampEndUs: number;
  samples: number;
  sampleRateKsps: number;
  bits: 12 | 14 | 16;
  complex: boolean;
  rxMask: number;
  /** The transmitters that fire in each chirp of a loop. */
  txMasks: number[];
  loops: number;
  /** 0 when the radar runs until it is stopped. */
  frames: number;
  framePeriodMs: number;
}

/** The numbers of the bits that are set, from 0. */
export function channelsOf(mask: number): number[] {
  return [0, 1, 2, 3].filter((channel) => mask & (1 << channel));
}

/** The TX masks that take turns. Chirps with the same mask see the same antennas, so they are averaged. */
export function slotMasks(profile: Profile): number[] {
  return [...new Set(profile.txMasks)];
}

export const chirpsPerFrame = (profile: Profile): number => profile.txMasks.length * profile.loops;

export const samplingUs = (profile: Profile): number => (1000 * profile.samples) / profile.sampleRateKsps;

/** The 16-bit words of one chirp. Four lanes always carry four receivers, the unused ones as zeros. */
export function chirpWords(profile: Profile, lanes: 2 | 4): number {
  return profile.samples * (lanes === 4 ? 4 : channelsOf(profile.rxMask).length) * (profile.complex ? 2 : 1);
}

export function radarOf(profile: Profile, board: Board): Radar {
  const receivers = channelsOf(profile.rxMask).map((channel) => board.rx[channel]);
  const slots = slotMasks(profile);
  const chirpsPerSlot = slots.map((slot) => profile.txMasks.filter((mask) => mask === slot).length);
  const middleHz =
    1e9 * profile.startGHz + 1e6 * profile.slopeMHzPerUs * (profile.adcStartUs + samplingUs(profile) / 2);
  return {
    samples: profile.samples,
    rx: receivers.length,
    tx: slots.length,
    loops: profile.loops * Math.min(...chirpsPerSlot),
    frameRateHz: 1000 / profile.framePeriodMs,
    frameBytes: 2 * chirpWords(profile, board.lanes) * chirpsPerFrame(profile),
    rangeBinM: SPEED_OF_LIGHT_M_PER_S / (2e6 * profile.slopeMHzPerUs * samplingUs(profile)),
    wavelengthM: SPEED_OF_LIGHT_M_PER_S / middleHz,
    complex: profile.complex,
    antennas: slots.flatMap((mask) => {
      const centre = phaseCentre(mask, board);
      return receivers.map(({ x, y }) => ({ x: centre.x + x, y: centre.y + y }));
    }),
  };
}

/** Transmitters that fire together act as one, midway between them. */
function phaseCentre(mask: number, board: Board): { x: number; y: number } {
  const firing = channelsOf(mask).map((channel) => board.tx[channel]);
  if (firing.some((antenna) => antenna === undefined)) {
    throw new UserError(
      `The profile uses TX${board.tx.length + 1}, but the ${board.title} has ${board.tx.length} transmitters. Check the board.`,
    );
  }
  const middle = (axis: "x" | "y") => firing.reduce((sum, antenna) => sum + antenna[axis], 0) / firing.length;
  return { x: middle("x"), y: middle("y") };
}

/** The likeliest board for a profile, among those that have the lanes, if these are known. */
export function likeliestBoard(profile: Profile, lanes?: 2 | 4): Board {
  const transmitters = 1 + Math.max(...profile.txMasks.flatMap(channelsOf));
  const possible = BOARDS.filter((board) => board.lanes === (lanes ?? 2) && board.tx.length >= transmitters);
  const offBandGHz = ({ bandGHz }: Board) => Math.max(0, bandGHz[0] - profile.startGHz, profile.startGHz - bandGHz[1]);
  return possible.reduce((best, board) => (offBandGHz(board) < offBandGHz(best) ? board : best));
}

/** What a profile lets the radar see, and what that costs. */
export interface ProfileSummary {
  maxRangeM: number;
  rangeResolutionM: number;
  /** The part of the sweep that is sampled. */
  bandwidthGHz: number;
  /** Of the raw samples, averaged over a frame. */
  bytesPerS: number;
}

export function summarise(radar: Radar): ProfileSummary {
  return {
    maxRangeM: farthestRangeM(radar),
    rangeResolutionM: radar.rangeBinM,
    bandwidthGHz: SPEED_OF_LIGHT_M_PER_S / (2e9 * radar.rangeBinM),
    bytesPerS: radar.frameBytes * radar.frameRateHz,
  };
}
