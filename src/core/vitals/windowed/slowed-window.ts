import { lowPass, streamingFilter } from "../../dsp/filter.ts";
import { Ring } from "../../dsp/ring.ts";

/** In cycles a kept sample. */
const CUTOFF = 0.4;
const ORDER = 6;

/** The latest window of a signal at a `factor`-th of its rate, low-passed first so that nothing folds over. */
export class SlowedWindow {
  readonly #ring: Ring;
  readonly #factor: number;
  readonly #filter: (sample: number) => number;
  #pushed = 0;

  /** `length` counts the samples before they are thinned. */
  constructor(length: number, factor: number) {
    this.#ring = new Ring(Math.floor(length / factor));
    this.#factor = factor;
    this.#filter = streamingFilter(factor > 1 ? lowPass(CUTOFF / factor, 1, ORDER) : []);
  }

  push(sample: number): void {
    const smooth = this.#filter(sample);
    if (++this.#pushed % this.#factor === 0) this.#ring.push(smooth);
  }

  /** How many pushed samples the newest kept one lies in the past, with the filter's delay at low frequencies. */
  get lag(): number {
    if (this.#factor === 1) return 0;
    const delay = 1 / (2 * Math.tan((Math.PI * CUTOFF) / this.#factor) * Math.sin(Math.PI / (2 * ORDER)));
    return delay + (this.#pushed % this.#factor);
  }

  toArray(): Float64Array {
    return this.#ring.toArray();
  }
}

/** The largest whole factor that leaves at least `leastRateHz`. */
export function slowingFactor(sampleRateHz: number, leastRateHz: number): number {
  return Math.max(1, Math.floor(sampleRateHz / leastRateHz));
}
