import { highPass, streamingFilter } from "../../dsp/filter.ts";
import { millimetresPerRad } from "../../dsp/phase.ts";
import { Ring } from "../../dsp/ring.ts";
import type { Span } from "../../signal.ts";
import type { ChestEcho, ChestSource } from "../chest.ts";

/** The latest part of one person's signal, averaged down to a working rate. */
export interface Stretch {
  rateHz: number;
  startS: number;
  wavelengthM: number | null;
  phaseRad: Float64Array;
  /** The power of the chest's fastest motion, where the heart sounds are. Zero if the frames are too slow for them. */
  vibration: Float64Array;
  /** The size of the echo. Zero if the input held only a phase. */
  echo: Float64Array;
  /** The share of each sample that was not measured but bridged. */
  bridged: Float64Array;
}

/** Enough for three harmonics of the fastest heart. */
const WORKING_RATE_HZ = 20;
/** The chest wall's pulse lies below this, and the ringing after each valve closes lies above. */
const VIBRATION_FROM_HZ = 5;
/** That of 77 GHz, the shortest in common use. */
const SHORTEST_WAVELENGTH_M = 3.9e-3;

/** Keeps the last `keepS` of an unbroken signal that began at `startS`. */
export class StretchBuffer {
  readonly #startS: number;
  readonly #source: ChestSource;
  readonly #framesPerSample: number;
  readonly #rings: Ring[];
  readonly #sums = new Float64Array(4);
  readonly #toVibration: (stepRad: number) => number;
  #frames = 0;
  #lastRad = 0;

  constructor(startS: number, source: ChestSource, keepS: number) {
    const { sampleRateHz } = source;
    this.#startS = startS;
    this.#source = source;
    this.#framesPerSample = Math.max(1, Math.round(sampleRateHz / WORKING_RATE_HZ));
    this.#rings = Array.from(this.#sums, () => new Ring(Math.ceil((keepS * sampleRateHz) / this.#framesPerSample)));
    const hearsVibration = sampleRateHz >= 3 * VIBRATION_FROM_HZ;
    this.#toVibration = hearsVibration ? streamingFilter(highPass(VIBRATION_FROM_HZ, sampleRateHz)) : () => 0;
  }

  /** Adds a frame, after a straight line across the `missed` ones before it. */
  add({ phaseRad, iq }: ChestEcho, missed: number): void {
    if (this.#frames === 0) this.#lastRad = phaseRad;
    const stepRad = (phaseRad - this.#lastRad) / (missed + 1);
    const echo = iq ? Math.hypot(iq[0], iq[1]) : 0;
    for (let left = missed; left >= 0; left--) this.#addFrame(phaseRad - left * stepRad, stepRad, echo, left > 0);
    this.#lastRad = phaseRad;
  }

  latest(): Stretch {
    const rateHz = this.#source.sampleRateHz / this.#framesPerSample;
    const [phaseRad, vibration, echo, bridged] = this.#rings.map((ring) => ring.toArray());
    const startS = this.#startS + (Math.floor(this.#frames / this.#framesPerSample) - phaseRad.length) / rateHz;
    return { rateHz, startS, wavelengthM: this.#source.wavelengthM, phaseRad, vibration, echo, bridged };
  }

  #addFrame(phaseRad: number, stepRad: number, echo: number, bridged: boolean): void {
    const sums = this.#sums;
    sums[0] += phaseRad;
    sums[1] += this.#toVibration(stepRad) ** 2;
    sums[2] += echo;
    sums[3] += Number(bridged);
    if (++this.#frames % this.#framesPerSample !== 0) return;
    for (let i = 0; i < sums.length; i++) this.#rings[i].push(sums[i] / this.#framesPerSample);
    sums.fill(0);
  }
}

export function endS({ startS, phaseRad, rateHz }: Stretch): number {
  return startS + phaseRad.length / rateHz;
}

/** The motion behind a change of phase; for an unknown radar, the least that it is likely to be. */
export function leastMm({ wavelengthM }: Pick<Stretch, "wavelengthM">, rad: number): number {
  return rad * millimetresPerRad(wavelengthM ?? SHORTEST_WAVELENGTH_M);
}

/** The part of `samples`, which run beside the stretch, that lies within a span. */
export function samplesOf({ startS, rateHz }: Stretch, span: Span, samples: Float64Array): Float64Array {
  const index = (timeS: number): number => Math.max(0, Math.round((timeS - startS) * rateHz));
  return samples.subarray(index(span.startS), index(span.endS));
}

/** The step into each sample. The first repeats the second. */
export function steps(samples: Float64Array): Float64Array {
  const differences = new Float64Array(samples.length);
  for (let n = 1; n < samples.length; n++) differences[n] = samples[n] - samples[n - 1];
  differences[0] = differences[1];
  return differences;
}
