import { calibrated } from "../localize/calibration.ts";
import { liveMap, type LiveMap } from "../localize/live-map.ts";
import type { PowerMap } from "../localize/localizer.ts";
import type { Frame, Radar } from "../radar/radar.ts";
import { autoLive } from "../vitals/auto/auto.ts";
import { LivePerson, type PersonView } from "./live-person.ts";
import { LiveSensor, type SensorSetup, type SensorView, STALE_MS } from "./live-sensor.ts";
import { type Observer, startPipeline } from "./pipeline.ts";
import { planAnalysis } from "./plan.ts";
import { snapshotJoiner } from "./snapshot-joiner.ts";

export interface LiveSetup {
  radars: Radar[];
  sensors: SensorSetup[];
}

/** The last seconds of everything, for the screen. Each signal's last sample is the newest. */
export interface LiveView {
  frames: number;
  /** On the wall clock, when the newest frame came in. */
  arrivedAtMs: number;
  /** Until the first window is full. */
  settlingS: number;
  map: PowerMap;
  people: PersonView[];
  sensors: SensorView[];
  warnings: string[];
}

/** The pipeline on a live rig, with the best estimator that uses only the past. It keeps the latest, and no more. */
export class LiveMonitor {
  frames = 0;
  readonly #plan = planAnalysis({ estimators: [autoLive.name] });
  readonly #windowS = this.#plan.estimators[0].windowS;
  readonly #radars: Radar[];
  readonly #map: LiveMap;
  readonly #sensors: LiveSensor[];
  readonly #people = new Map<number, LivePerson>();
  /** Those whose rates are behind their samples, the longest waiting first. */
  readonly #behind = new Set<LivePerson>();
  readonly #warnings = new Set<string>();
  readonly #pushFrame: (radar: number, index: number, frame: Frame) => void;
  #arrivedAtMs = 0;

  constructor({ radars, sensors }: LiveSetup) {
    const pipeline = startPipeline(
      radars,
      { ...this.#plan, estimators: [] },
      {
        ...this.#warningsAlone(),
        position: (id, _, position) => (this.#person(id).position = position),
        chest: (id, sample) => {
          const person = this.#person(id);
          person.push(sample, this.frames);
          this.#behind.add(person);
        },
      },
    );
    this.#radars = radars;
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

  /**
   * Brings one person's rates up to date, and says whether anyone was behind. Rates are the costly step and fall due
   * together, so the caller can show a frame before them, and more between them.
   */
  estimateNext(): boolean {
    const [person] = this.#behind;
    person?.estimate();
    return this.#behind.delete(person);
  }

  view(nowMs: number): LiveView {
    const isStale = nowMs - this.#arrivedAtMs > STALE_MS;
    return {
      frames: this.frames,
      arrivedAtMs: this.#arrivedAtMs,
      settlingS: Math.max(0, this.#windowS - this.frames / this.#radars[0].frameRateHz),
      map: this.#map.current(),
      people: [...this.#people.values()].flatMap((person) => person.view(this.frames, isStale) ?? []),
      sensors: this.#sensors.map((sensor) => sensor.view(nowMs)),
      warnings: [...this.#warnings].slice(-3),
    };
  }

  #person(id: number): LivePerson {
    if (!this.#people.has(id)) {
      const { frameRateHz: sampleRateHz, wavelengthM } = this.#radars[0];
      this.#people.set(id, new LivePerson(id, { sampleRateHz, wavelengthM }, this.#plan, this.#warningsAlone()));
    }
    return this.#people.get(id)!;
  }

  #warningsAlone(): Observer {
    const ignore = (): void => {};
    return {
      warn: (text) => this.#warnings.add(text),
      skipped: (_, why) => this.#warnings.add(why),
      position: ignore,
      chest: ignore,
      estimate: ignore,
      apnea: ignore,
      motion: ignore,
      detail: ignore,
      map: ignore,
      evidence: ignore,
    };
  }
}
