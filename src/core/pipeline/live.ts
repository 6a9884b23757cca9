import { millimetresPerRad } from "../dsp/phase.ts";
import { Ring } from "../dsp/ring.ts";
import { calibrated } from "../localize/calibration.ts";
import { liveMap, type LiveMap } from "../localize/live-map.ts";
import type { PowerMap } from "../localize/localizer.ts";
import type { Frame, Position, Radar } from "../radar/radar.ts";
import type { Signal, Vital } from "../signal.ts";
import { type Rate, noRates } from "../vitals/estimator.ts";
import { ESTIMATORS } from "../vitals/index.ts";
import { LIVE_SPAN_S, LiveSensor, type SensorSetup, type SensorView, STALE_MS } from "./live-sensor.ts";
import { type Observer, startPipeline } from "./pipeline.ts";
import { planAnalysis } from "./plan.ts";
import { snapshotJoiner } from "./snapshot-joiner.ts";

/** Someone who has left stays on the screen this long, marked as gone. */
const GONE_AFTER_S = 10;
/** The localizer holds someone's samples back for longer than this only while their body moves out of its beam. */
const MOVING_AFTER_S = 1;

export interface LiveSetup {
  radars: Radar[];
  sensors: SensorSetup[];
}

export interface PersonView {
  id: number;
  position: Position;
  chestMm: Signal;
  rates: Record<Vital, Rate>;
}

/** The last seconds of everything, for the screen. Each signal's last sample is the newest. */
export interface LiveView {
  frames: number;
  /** On the wall clock, when the newest frame came in. */
  arrivedAtMs: number;
  /** Until the estimator's first window is full. */
  settlingS: number;
  map: PowerMap;
  people: PersonView[];
  sensors: SensorView[];
  warnings: string[];
}

interface LivePerson extends Omit<PersonView, "chestMm" | "position"> {
  position?: Position;
  chestMm: Ring;
  samples: number;
  /** When the localizer said that they had left. */
  goneAtFrame: number | null;
}

/** The pipeline on a live rig, with the best estimator that uses only the past. It keeps the latest, and no more. */
export class LiveMonitor {
  frames = 0;
  readonly #radars: Radar[];
  readonly #windowS: number;
  readonly #map: LiveMap;
  readonly #sensors: LiveSensor[];
  readonly #people = new Map<number, LivePerson>();
  readonly #warnings = new Set<string>();
  readonly #pushFrame: (radar: number, index: number, frame: Frame) => void;
  #arrivedAtMs = 0;

  constructor({ radars, sensors }: LiveSetup) {
    const plan = planAnalysis({ estimators: [ESTIMATORS.find(({ looksAhead }) => !looksAhead)!.name] });
    const pipeline = startPipeline(radars, plan, this.#observer());
    this.#radars = radars;
    this.#windowS = plan.estimators[0].windowS;
    this.#map = liveMap(radars[0]);
    this.#sensors = sensors.map((sensor) => new LiveSensor(sensor, this.#windowS));
    this.#pushFrame = snapshotJoiner(radars.length, (snapshot) => {
      pipeline.push(snapshot);
      this.#map.push(snapshot[0] && calibrated(radars[0], snapshot[0]));
      this.frames++;
    });
  }

  /** Streams are counted through the radars and then the sensors. */
  push(stream: number, firstIndex: number, values: Float32Array, arrivedAtMs: number): void {
    if (stream >= this.#radars.length)
      return this.#sensors[stream - this.#radars.length].push(firstIndex, values, arrivedAtMs);
    this.#arrivedAtMs = arrivedAtMs;
    this.#pushFrame(stream, firstIndex, values);
  }

  view(nowMs: number): LiveView {
    const sampleRateHz = this.#radars[0].frameRateHz;
    const isStale = nowMs - this.#arrivedAtMs > STALE_MS;
    const people = [...this.#people.values()].flatMap((person): PersonView[] => {
      const { id, position, goneAtFrame } = person;
      if (!position || this.frames - (goneAtFrame ?? Infinity) > GONE_AFTER_S * sampleRateHz) return [];
      const samples = Float32Array.from(isStale ? [] : person.chestMm.toArray());
      const rates = isStale ? noRates("data-lost") : this.#ratesOf(person);
      return [{ id, position, chestMm: { sampleRateHz, samples }, rates }];
    });
    return {
      frames: this.frames,
      arrivedAtMs: this.#arrivedAtMs,
      settlingS: Math.max(0, this.#windowS - this.frames / sampleRateHz),
      map: this.#map.current(),
      people,
      sensors: this.#sensors.map((sensor) => sensor.view(nowMs)),
      warnings: [...this.#warnings].slice(-3),
    };
  }

  #ratesOf({ rates, samples, goneAtFrame }: LivePerson): Record<Vital, Rate> {
    if (goneAtFrame !== null) return noRates("nobody-there");
    return this.frames - samples > MOVING_AFTER_S * this.#radars[0].frameRateHz ? noRates("moving") : rates;
  }

  #person(id: number): LivePerson {
    if (!this.#people.has(id)) {
      const chestMm = new Ring(Math.ceil(LIVE_SPAN_S.rr * this.#radars[0].frameRateHz));
      this.#people.set(id, { id, chestMm, samples: 0, goneAtFrame: null, rates: noRates("settling") });
    }
    return this.#people.get(id)!;
  }

  #observer(): Observer {
    const ignore = (): void => {};
    return {
      position: (id, _, position) => (this.#person(id).position = position),
      chest: (id, sample) => {
        const person = this.#person(id);
        person.samples++;
        person.goneAtFrame = sample === "nobody-there" ? (person.goneAtFrame ?? this.frames) : null;
        // Outwards is up, as on a belt: the range shrinks as the chest rises.
        person.chestMm.push(
          typeof sample === "string" ? NaN : -sample.phaseRad * millimetresPerRad(this.#radars[0].wavelengthM),
        );
      },
      estimate: (id, _, { rr, hr }) => (this.#person(id).rates = { rr, hr }),
      warn: (text) => this.#warnings.add(text),
      skipped: (_, why) => this.#warnings.add(why),
      apnea: ignore,
      motion: ignore,
      detail: ignore,
      map: ignore,
      evidence: ignore,
    };
  }
}
