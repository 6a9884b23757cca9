import { highPass, lowPass, zeroPhaseFilter } from "../dsp/filter.ts";
import { standardDeviation } from "../dsp/statistics.ts";
import { bridged } from "../dsp/thinning.ts";
import { UserError } from "../errors.ts";
import { detectEvents } from "../reference/detect.ts";
import type { EventReference, WaveformReference } from "../reference/reference.ts";
import type { Recording } from "../simulate/scene.ts";

const KEPT_RATE_HZ = 50;
/** Below lies the electrodes' drift, which would use up the plate's travel. Above lies their noise. */
const BAND_HZ = [0.03, 8] as const;
const [SHORTEST_S, LONGEST_S] = [10, 10 * 3600];
const LONGEST_GAP_S = 2;

/** A recorded impedance as a chest's drive. `heart` gives the beats; without it there are none but the signal's own. */
export function recordingOf(impedance: WaveformReference, heart?: WaveformReference | EventReference): Recording {
  const { name, sampleRateHz } = impedance;
  const durationS = impedance.samples.length / sampleRateHz;
  if (durationS < SHORTEST_S || durationS > LONGEST_S)
    throw new UserError(
      `${name} lasts ${durationS.toFixed(1)} s, and a drive takes from ${SHORTEST_S} s to 10 hours. Check its sample rate.`,
    );
  const band = [
    ...highPass(BAND_HZ[0], sampleRateHz),
    ...lowPass(Math.min(BAND_HZ[1], 0.4 * sampleRateHz), sampleRateHz, 4),
  ];
  refuseLongGaps(impedance);
  const samples = bridged(impedance.samples);
  if (samples.every((value) => value === samples[0])) throw new UserError(`${name} is flat. Choose another channel.`);
  const filtered = zeroPhaseFilter(band, samples);
  const size = standardDeviation(filtered);
  const breathing = Array.from({ length: Math.floor((durationS - 1 / sampleRateHz) * KEPT_RATE_HZ) }, (_, n) => {
    const place = (n * sampleRateHz) / KEPT_RATE_HZ;
    const [before, after] = [filtered[Math.floor(place)], filtered[Math.ceil(place)]];
    return Math.round((1e4 * (before + (place % 1) * (after - before))) / size) / 1e4;
  });
  const within = (timesS: ArrayLike<number>): number[] =>
    [...new Set(Array.from(timesS))].filter((timeS) => timeS >= 0 && timeS < durationS).sort((a, b) => a - b);
  return {
    sampleRateHz: KEPT_RATE_HZ,
    breathing,
    breathsS: within(detectEvents(impedance, false).eventsS),
    beatsS: heart ? within(heart.form === "events" ? heart.timeS : detectEvents(heart).eventsS) : [],
  };
}

/** A plate must be somewhere at every moment, and only a short gap can be crossed in a straight line. */
function refuseLongGaps({ name, samples, sampleRateHz }: WaveformReference): void {
  for (let n = 0, gapFrom = 0; n < samples.length; n++) {
    if (Number.isFinite(samples[n])) gapFrom = n + 1;
    if (n + 1 - gapFrom <= LONGEST_GAP_S * sampleRateHz) continue;
    throw new UserError(
      `${name} has a gap of over ${LONGEST_GAP_S} s at ${(gapFrom / sampleRateHz).toFixed(0)} s. Use a stretch without one.`,
    );
  }
}
