import { taperedMean } from "../../dsp/smooth.ts";
import { coveredS } from "../../dsp/spans.ts";
import { mean, median } from "../../dsp/statistics.ts";
import { type Span, SHORTEST_APNEA_S } from "../../signal.ts";
import { breathingRate } from "./breathing-rate.ts";
import type { Review } from "./review.ts";
import { endS, samplesOf } from "./stretch.ts";

/** What the chest did before it fell still. */
interface Before {
  depthRad: number;
  intervalS: number;
  echo: number;
}

interface Stillness extends Span {
  before: Before;
}

/** Stillness is judged over this long: even the slowest breath turns or travels within it. */
const GLANCE_S = 4;
const GLANCE_STEP_S = 0.25;
/** A still chest keeps within this share of a breath's depth of a straight line, which may sway by that share. */
const STILL_SHARE = 0.12;
const SWAY_SHARE = 0.35;
/** Once it is still, it takes this many times as much to count as breathing again. */
const RESUMING = 1.8;
/** Smooths away the heartbeat, which goes on. */
const BEAT_REACH_S = 0.7;
const REMEMBERED_BREATHS = 5;
const FEWEST_BREATHS = 3;
/** An echo that falls below this share of what it was has lost its body. */
const LEAST_ECHO_SHARE = 0.3;
/** Only breathing this sure, over this long, can be said to stop. */
const SURE_CONFIDENCE = 0.6;
const SURE_S = 30;
/** A faint rhythm this sure, too fast for sway and too slow for the heart, is breathing seen from a poorer angle. */
const FAINT_BREATHING = { confidence: 0.9, slowestBpm: 8, fastestBpm: 35 };

/** Follows a signal, review by review, for times when the chest stays still where it was breathing. */
export class ApneaWatch {
  readonly #report: (apnea: Span) => void;
  #ended: Span[] = [];
  #still: Stillness | null = null;
  #glanceS: number;

  constructor(startS: number, report: (apnea: Span) => void) {
    this.#glanceS = startS;
    this.#report = report;
  }

  /** Those that reach into the latest review, with one that is not over yet. */
  get apneas(): Span[] {
    return this.#still && isApnea(this.#still) ? [...this.#ended, this.#still] : this.#ended;
  }

  /** Whether the chest had stopped at this time, as far as is known. */
  covers(timeS: number): boolean {
    return this.apneas.some((apnea) => timeS >= apnea.startS && (timeS <= apnea.endS || apnea === this.#still));
  }

  follow(review: Review): void {
    const smooth = taperedMean(review.wave, BEAT_REACH_S * review.rateHz);
    this.#ended = this.#ended.filter((apnea) => apnea.endS > review.startS);
    for (; this.#glanceS + GLANCE_S <= endS(review); this.#glanceS += GLANCE_STEP_S) {
      const glance = { startS: this.#glanceS, endS: this.#glanceS + GLANCE_S };
      const before = this.#still?.before ?? this.#before(review, glance.startS);
      if (!before) continue;
      const unrest = isInView(review, glance, before) ? restlessness(samplesOf(review, glance, smooth)) : Infinity;
      if (unrest > RESUMING * before.depthRad) this.finish();
      else if (unrest > before.depthRad) continue;
      else if (this.#still) this.#still.endS = glance.endS;
      else if (this.#wasBreathing(review, glance.startS)) this.#still = { ...glance, before };
    }
    if (this.#still && breathesFaintly(review, this.#still)) this.#still = null;
  }

  /** Ends any stillness where it was last seen. */
  finish(): void {
    if (this.#still && isApnea(this.#still)) {
      const { startS, endS } = this.#still;
      this.#ended.push({ startS, endS });
      this.#report({ startS, endS });
    }
    this.#still = null;
  }

  #wasBreathing(review: Review, timeS: number): boolean {
    if (this.covers(timeS)) return false;
    const breathing = breathingRate(review, this.#ended, { startS: timeS - SURE_S, endS: timeS });
    return breathing !== null && breathing.confidence >= SURE_CONFIDENCE;
  }

  #before(review: Review, timeS: number): Before | null {
    const recent = review.breaths
      .filter((breath) => breath.timeS < timeS && breath.depthRad > 0 && !this.covers(breath.timeS))
      .slice(-REMEMBERED_BREATHS);
    if (recent.length < FEWEST_BREATHS) return null;
    return {
      depthRad: median(recent.map(({ depthRad }) => depthRad)),
      intervalS: median(recent.slice(1).map((breath, i) => breath.timeS - recent[i].timeS)),
      echo: mean(samplesOf(review, { startS: recent[0].timeS, endS: recent.at(-1)!.timeS }, review.echo)),
    };
  }
}

/** Someone who breathes four times a minute may rest for ten seconds after every breath. */
function isApnea({ startS, endS, before }: Stillness): boolean {
  return endS - startS >= Math.max(SHORTEST_APNEA_S, before.intervalS);
}

function isInView(review: Review, glance: Span, before: Before): boolean {
  const echo = mean(samplesOf(review, glance, review.echo));
  return coveredS(review.lost, glance) < GLANCE_S / 2 && echo >= LEAST_ECHO_SHARE * before.echo;
}

function breathesFaintly(review: Review, still: Span): boolean {
  if (still.endS - still.startS < SURE_S) return false;
  const { confidence, slowestBpm, fastestBpm } = FAINT_BREATHING;
  const breathing = breathingRate(review, [], { startS: still.endS - SURE_S, endS: still.endS });
  const latest = review.breaths.findLast(({ timeS }) => timeS <= still.endS);
  const goesOn = latest !== undefined && still.endS - latest.timeS < 60 / slowestBpm;
  return (
    goesOn &&
    !!breathing &&
    breathing.confidence >= confidence &&
    breathing.bpm >= slowestBpm &&
    breathing.bpm <= fastestBpm
  );
}

/** The depth of breathing beside which this much motion would just count as still. */
function restlessness(wave: Float64Array): number {
  const rise = wave[wave.length - 1] - wave[0];
  let [lowest, highest] = [0, 0];
  for (let n = 0; n < wave.length; n++) {
    const departure = wave[n] - wave[0] - (rise * n) / (wave.length - 1);
    lowest = Math.min(lowest, departure);
    highest = Math.max(highest, departure);
  }
  return Math.max((highest - lowest) / STILL_SHARE, Math.abs(rise) / SWAY_SHARE);
}
