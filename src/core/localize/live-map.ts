import { energy } from "../dsp/complex.ts";
import type { Frame, Radar } from "../radar/radar.ts";
import { powerMap, type PowerMap } from "./localizer.ts";
import { antennaRow, beamPowers, coarseRow } from "./space/antenna-row.ts";
import { rangeProfiler } from "./space/range-profile.ts";
import { regionOf, binsOf } from "./space/region.ts";

/** The static echoes are the mean over about this time. It is longer than a breath, so that a chest stays lit. */
const BACKGROUND_S = 4;
/** The picture fades over about this time. */
const AFTERGLOW_S = 1;
const AZIMUTH_STEP_DEG = 3;

export interface LiveMap {
  /** A lost frame is null. */
  push(frame: Frame | null): void;
  current(): PowerMap;
}

/** A running picture of what moves, for aiming the radar. It decides nothing. */
export function liveMap(radar: Radar): LiveMap {
  const row = coarseRow(antennaRow(radar), AZIMUTH_STEP_DEG);
  const { binM, bins, profile } = rangeProfiler(radar, regionOf({ radars: [radar] }).lastBin);
  const shown = binsOf({ firstBin: 1, lastBin: bins - 1 });
  const backgrounds = shown.map(() => new Float64Array(2 * row.indices.length));
  const glows = shown.map(() => new Float64Array(Math.max(1, row.beams.length)));
  const moving = new Float64Array(2 * row.indices.length);
  const fade = Math.exp(-1 / (AFTERGLOW_S * radar.frameRateHz));
  let [ticks, frames] = [0, 0];
  return {
    push(frame) {
      ticks++;
      if (!frame) return;
      const echoes = profile(frame);
      const learning = 1 / Math.min(++frames, 1 + BACKGROUND_S * radar.frameRateHz);
      shown.forEach((bin, m) => {
        for (let i = 0; i < moving.length; i++) {
          const echo = echoes[2 * (bin * radar.antennas.length + row.indices[i >> 1]) + (i & 1)];
          backgrounds[m][i] += learning * (echo - backgrounds[m][i]);
          moving[i] = echo - backgrounds[m][i];
        }
        const glow = glows[m];
        for (let p = 0; p < glow.length; p++) glow[p] *= fade;
        if (row.beams.length > 0) beamPowers(row, [moving], glow);
        else glow[0] += energy(moving);
      });
    },
    current: () =>
      powerMap(
        ticks / radar.frameRateHz,
        shown.map((bin) => bin * binM),
        row.azimuthsDeg,
        glows,
      ),
  };
}
