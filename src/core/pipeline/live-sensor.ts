import { Ring } from "../dsp/ring.ts";
import { mergeSpans } from "../dsp/spans.ts";
import { median } from "../dsp/statistics.ts";
import { detectEvents } from "../reference/detect.ts";
import { pauseBetween } from "../reference/doubts.ts";
import { type WaveformKind, VITAL_OF_KIND } from "../reference/reference.ts";
import { countedBpm } from "../reference/truth.ts";
import type { Signal, Span, Vital } from "../signal.ts";

export interface SensorSetup {
  name: string;
  participant: string;
  kind: WaveformKind | Vital;
  sampleRateHz: number;
}

export interface SensorView {
  name: string;
  participant: string;
  vital: Vital;
  /** Null for a sensor that gives rates alone. */
  signal: Signal | null;
  bpm: number | null;
}

/** How much of a live signal is shown. */
export const LIVE_SPAN_S: Record<Vital, number> = { rr: 20, hr: 6 };

/** A live stream that has brought nothing for this long has no present rate. */
export const STALE_MS = 3000;

/** The last window of a contact sensor, and its rate. */
export class LiveSensor {
  readonly #setup: SensorSetup;
  readonly #length: number;
  readonly #samples: Ring;
  #nextIndex: number | undefined;
  #heardAtMs = -Infinity;
  #rate = { atMs: -Infinity, bpm: null as number | null };

  /** Its rate is counted over the same window as the radar's. */
  constructor(setup: SensorSetup, windowS: number) {
    this.#setup = setup;
    this.#length = Math.ceil(Math.max(windowS, LIVE_SPAN_S.rr) * setup.sampleRateHz);
    this.#samples = new Ring(this.#length);
  }

  push(firstIndex: number, values: Float32Array, nowMs: number): void {
    const lost = Math.min(this.#length, firstIndex - (this.#nextIndex ?? firstIndex));
    for (let n = 0; n < lost; n++) this.#samples.push(NaN);
    for (const value of values) this.#samples.push(value);
    this.#nextIndex = firstIndex + values.length;
    this.#heardAtMs = nowMs;
  }

  view(nowMs: number): SensorView {
    const { name, participant, kind, sampleRateHz } = this.#setup;
    const samples = this.#samples.toArray();
    const isStale = nowMs - this.#heardAtMs > STALE_MS;
    if (kind === "rr" || kind === "hr") {
      const reading = samples.at(-1) ?? NaN;
      return { name, participant, vital: kind, signal: null, bpm: !isStale && reading > 0 ? reading : null };
    }
    const vital = VITAL_OF_KIND[kind];
    if (nowMs - this.#rate.atMs >= 1000) {
      const { eventsS, flaws } = detectEvents({ form: "waveform", kind, name, unit: "", sampleRateHz, samples });
      const pauses = vital === "rr" ? pausesOf(eventsS) : [];
      this.#rate = { atMs: nowMs, bpm: countedBpm(eventsS, mergeSpans([...flaws, ...pauses])) };
    }
    const shown = Float32Array.from(isStale ? [] : samples.subarray(-Math.round(LIVE_SPAN_S[vital] * sampleRateHz)));
    return { name, participant, vital, signal: { sampleRateHz, samples: shown }, bpm: isStale ? null : this.#rate.bpm };
  }
}

/** The middles of breath holds. The radar's rate leaves them out, so the one beside it must too. */
function pausesOf(eventsS: readonly number[]): Span[] {
  const intervals = eventsS.slice(1).map((endS, i) => ({ startS: eventsS[i], endS }));
  const usualS = median(intervals.map(({ startS, endS }) => endS - startS));
  return intervals.flatMap(({ startS, endS }) => pauseBetween(startS, endS, usualS) ?? []);
}
