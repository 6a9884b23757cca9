import { median } from "../../dsp/statistics.ts";
import type { PowerMap } from "../localizer.ts";
import type { Peak } from "../space/peaks.ts";

/** The cells that judge a cell's background lie between these distances from it, in range. */
const [GUARD_M, TRAINING_M] = [0.3, 1];
/** More than 20 dB under the map's peak lie the range window's sidelobes and the room's faint echoes. */
const FAINTEST_SHARE = 0.01;
/** Over angle, a cell must be this many times its range's median. */
const OVER_ANGLES = 4;

/**
 * The cells that stand out both along range and along angle. The background is a median (an ordered-statistic
 * CFAR), which a second person among the training cells does not raise.
 */
export function cfarPoints({ rangesM, azimuthsDeg, power }: PowerMap, thresholdDb: number): Peak[] {
  const width = azimuthsDeg.length;
  const binM = rangesM[1] - rangesM[0] || TRAINING_M;
  const guard = Math.max(2, Math.round(GUARD_M / binM));
  const reach = Math.max(guard + 4, Math.round(TRAINING_M / binM));
  return rangesM.flatMap((rangeM, m) => {
    const row = power.subarray(m * width, (m + 1) * width);
    if (!row.some((value) => value > FAINTEST_SHARE)) return [];
    const least = Math.max(FAINTEST_SHARE, OVER_ANGLES * median(row));
    const training = [...rangesM.keys()].filter((other) => Math.abs(other - m) > guard && Math.abs(other - m) <= reach);
    const background = (p: number): number =>
      training.length > 0 ? median(training.map((other) => power[other * width + p])) : 0;
    return azimuthsDeg.flatMap((azimuthDeg, p) =>
      row[p] > least && row[p] > 10 ** (thresholdDb / 10) * background(p)
        ? [{ rangeM, azimuthDeg, power: row[p] }]
        : [],
    );
  });
}
