import { SlidingDft } from "../../dsp/sliding-dft.ts";
import type { Vital } from "../../signal.ts";
import { type Bands, bestBpm, gridBpm, radPerSample } from "../bands.ts";
import type { EstimatorContext } from "../estimator.ts";
import { type Report, type Run, windowLength } from "./stage.ts";

/** Looks for both rates in the latest window of a phase, within bands that may change from one call to the next. */
export interface Search {
  push(phaseRad: number): void;
  find(bands: Bands): Record<Vital, number | null>;
}

export type StartSearch = (context: EstimatorContext<unknown>, bands: Bands) => Search;

/** The latest window's correlations with a grid of rates. */
export interface RateGrid {
  bpm: number[];
  dft: SlidingDft;
}

export function rateGrid(context: EstimatorContext<unknown>, bpm: number[]): RateGrid {
  const rads = bpm.map((rate) => radPerSample(rate, context.sampleRateHz));
  return { bpm, dft: new SlidingDft(rads, windowLength(context)) };
}

/** A grid over each band, and the way to feed both. */
export function bandGrids(
  context: EstimatorContext<unknown>,
  bands: Bands,
  spacingBpm: number,
): Record<Vital, RateGrid> & Pick<Search, "push"> {
  const [rr, hr] = [bands.rr, bands.hr].map((band) =>
    rateGrid(context, gridBpm(band, spacingBpm, context.sampleRateHz)),
  );
  return {
    rr,
    hr,
    push: (sample) => {
      rr.dft.push(sample);
      hr.dft.push(sample);
    },
  };
}

/** Reports what each window gives, with no memory of the last. */
export function plainRun(search: Search, bands: Bands, report: Report): Run {
  return { push: (echo) => search.push(echo.phaseRad), step: (timeS) => report(timeS, search.find(bands)) };
}

/** The strongest line of each band, on a grid `spacingBpm` fine. */
export function peakSearch(context: EstimatorContext<unknown>, wholeBands: Bands, spacingBpm: number): Search {
  const grids = bandGrids(context, wholeBands, spacingBpm);
  const peak = (vital: Vital, bands: Bands): number | null =>
    bestBpm(grids[vital].bpm, (k) => grids[vital].dft.power(k), bands[vital]);
  return { push: grids.push, find: (bands) => ({ rr: peak("rr", bands), hr: peak("hr", bands) }) };
}
