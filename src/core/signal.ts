export type Samples = Float32Array | Float64Array;

/** Evenly spaced samples, the first at time 0. A sample that was lost is NaN: never a zero, never left out. */
export interface Signal {
  sampleRateHz: number;
  samples: Samples;
}

export interface Span {
  startS: number;
  endS: number;
}

/** Breathing rate or heart rate. */
export type Vital = "rr" | "hr";

export const VITALS: readonly Vital[] = ["rr", "hr"];

export const VITAL_TITLES: Record<Vital, string> = { rr: "Breathing", hr: "Heart" };

/** As the screens write them, beside the title. */
export const VITAL_UNITS: Record<Vital, string> = { rr: "/min", hr: "bpm" };

/** By the American Academy of Sleep Medicine's definition. */
export const SHORTEST_APNEA_S = 10;

/** One step of streaming code: items go in one at a time, and results leave through callbacks. */
export interface Stage<Item> {
  push(item: Item): void;
  /** No more items will come: give out whatever was held back. */
  finish(): void;
}
