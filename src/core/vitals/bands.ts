import { NotApplicableError, UserError } from "../errors.ts";
import type { NumberSetting } from "../method.ts";
import { type Vital, VITALS } from "../signal.ts";
import type { EstimatorContext } from "./estimator.ts";

export interface Band {
  lowBpm: number;
  highBpm: number;
}

export type Bands = Record<Vital, Band>;

type Edge = "min" | "max";

export type BandValues = Record<`${Edge}${"Breath" | "Heart"}Bpm`, number>;

const RATE_NAMES: Record<Vital, string> = { rr: "breathing rate", hr: "heart rate" };
/** Under this, a spectrum's lines are 12 bpm wide. */
export const SHORTEST_WINDOW_S = 5;
const ROUNDING = 1e-9;

export function breathBandSettings(lowBpm: number, highBpm: number): Record<`${Edge}BreathBpm`, NumberSetting> {
  return {
    minBreathBpm: { label: "Slowest breathing", unit: "bpm", default: lowBpm, min: 2, max: 60 },
    maxBreathBpm: { label: "Fastest breathing", unit: "bpm", default: highBpm, min: 4, max: 90 },
  };
}

export function heartBandSettings(lowBpm: number, highBpm: number): Record<`${Edge}HeartBpm`, NumberSetting> {
  return {
    minHeartBpm: { label: "Slowest heart", unit: "bpm", default: lowBpm, min: 25, max: 200 },
    maxHeartBpm: { label: "Fastest heart", unit: "bpm", default: highBpm, min: 40, max: 300 },
  };
}

export function bandsOf(values: BandValues): Bands {
  return {
    rr: { lowBpm: values.minBreathBpm, highBpm: values.maxBreathBpm },
    hr: { lowBpm: values.minHeartBpm, highBpm: values.maxHeartBpm },
  };
}

export function describeBands(values: BandValues): string {
  return `${values.minBreathBpm}–${values.maxBreathBpm} breaths and ${values.minHeartBpm}–${values.maxHeartBpm} beats a minute`;
}

export function inBand(bpm: number, { lowBpm, highBpm }: Band): boolean {
  return bpm >= lowBpm - ROUNDING && bpm <= highBpm + ROUNDING;
}

/** The multiples of `spacingBpm` in a band that lie below half the sample rate. */
export function gridBpm({ lowBpm, highBpm }: Band, spacingBpm: number, sampleRateHz: number): number[] {
  const first = Math.ceil(lowBpm / spacingBpm - ROUNDING);
  const last = Math.min(
    Math.floor(highBpm / spacingBpm + ROUNDING),
    Math.ceil((30 * sampleRateHz) / spacingBpm - ROUNDING) - 1,
  );
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => (first + i) * spacingBpm);
}

export function radPerSample(bpm: number, sampleRateHz: number): number {
  return (2 * Math.PI * bpm) / (60 * sampleRateHz);
}

/** The rate of a grid that scores highest, among those in `band`. A rate that scores −∞ is out of the running. */
export function bestBpm(grid: readonly number[], scoreAt: (index: number) => number, band?: Band): number | null {
  let best = -1;
  let bestScore = -Infinity;
  for (let i = 0; i < grid.length; i++) {
    if (band && !inBand(grid[i], band)) continue;
    const score = scoreAt(i);
    if (score > bestScore) {
      best = i;
      bestScore = score;
    }
  }
  return best < 0 ? null : grid[best];
}

/** The rates that can be told at this sample rate and window. It warns of one that cannot, and throws if none can. */
export function measurableVitals(
  bands: Partial<Bands>,
  context: EstimatorContext<unknown>,
  warn: (text: string) => void,
): Vital[] {
  const verdicts = VITALS.flatMap((vital) =>
    bands[vital] ? [{ vital, why: obstacle(vital, bands[vital], context) }] : [],
  );
  const reasons = [...new Set(verdicts.flatMap(({ why }) => why ?? []))];
  if (verdicts.every(({ why }) => why)) throw new NotApplicableError(reasons.join(" "));
  for (const reason of reasons) warn(reason);
  return verdicts.filter(({ why }) => !why).map(({ vital }) => vital);
}

function obstacle(
  vital: Vital,
  { lowBpm, highBpm }: Band,
  { sampleRateHz, windowS }: EstimatorContext<unknown>,
): string | null {
  const name = RATE_NAMES[vital];
  const short = (value: number): number => Number(value.toPrecision(3));
  if (windowS < SHORTEST_WINDOW_S)
    return `A window of ${windowS} s is too short for a rate. It takes ${SHORTEST_WINDOW_S} s or more.`;
  if (lowBpm >= highBpm) {
    throw new UserError(
      `The slowest ${name}, ${lowBpm} bpm, is not below the fastest, ${highBpm} bpm. Change one of them.`,
    );
  }
  if (highBpm > 30 * sampleRateHz + ROUNDING) {
    return `A ${name} of up to ${highBpm} bpm needs ${short(highBpm / 30)} frames/s or more, and this has ${short(sampleRateHz)}.`;
  }
  if (windowS < 60 / lowBpm)
    return `A ${name} down to ${lowBpm} bpm needs a window of ${short(60 / lowBpm)} s or more.`;
  return null;
}
