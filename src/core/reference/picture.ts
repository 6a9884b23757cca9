import { hann, nextPowerOfTwo, powerSpectrum } from "../dsp/fft.ts";
import { firstIndex } from "../dsp/spans.ts";
import { mean } from "../dsp/statistics.ts";
import type { Detail } from "../pipeline/analysis.ts";
import type { Signal, Span, Vital } from "../signal.ts";
import { thinned } from "../dsp/thinning.ts";

/** Columns over time, each running from 0 to 1. */
export type Picture = Pick<Detail, "rowLabel" | "firstRow" | "rowStep" | "timeS" | "columns">;

const SPECTROGRAM_BPM: Record<Vital, [number, number]> = { rr: [0, 70], hr: [30, 220] };
export const SPECTROGRAM_DEPTH_DB = 20;

/** The chest's spectrum over the window that ends at each time, in decibels below that window's peak. */
export function spectrogram(chest: Signal, vital: Vital, windowS: number, span: Span, mostColumns: number): Picture {
  const [lowBpm, highBpm] = SPECTROGRAM_BPM[vital];
  const stepS = 2 ** Math.ceil(Math.log2(Math.max(0.25, (span.endS - span.startS) / mostColumns)));
  const lastS = Math.min(span.endS + stepS, chest.samples.length / chest.sampleRateHz);
  const picture: Picture = { rowLabel: "bpm", firstRow: lowBpm, rowStep: 1, timeS: [], columns: [] };
  const length = Math.floor(windowS * chest.sampleRateHz);
  let taper: Float64Array | undefined;
  for (let endS = stepS * Math.ceil(Math.max(windowS, span.startS - stepS) / stepS); endS <= lastS; endS += stepS) {
    const end = Math.floor(endS * chest.sampleRateHz);
    const piece = { ...chest, samples: chest.samples.subarray(end - length, end) };
    const { samples, sampleRateHz } = thinned(piece, (2.5 * highBpm) / 60);
    // Speed, not place: it has no drift, and lifts the heart out of the breathing's skirt.
    const speed = Float64Array.from(samples, (sample, n) => sample - samples[n - 1] || 0);
    const [level, window] = [mean(speed), (taper ??= hann(speed.length))];
    const size = nextPowerOfTwo(Math.max(speed.length, (vital === "rr" ? 120 : 50) * sampleRateHz));
    const power = powerSpectrum(
      speed.map((each, n) => (each - level) * window[n]),
      size,
    );
    picture.rowStep = (60 * sampleRateHz) / size;
    const from = Math.floor(lowBpm / picture.rowStep);
    picture.firstRow = from * picture.rowStep;
    const band = Float32Array.from(power.subarray(from, Math.ceil(highBpm / picture.rowStep)));
    picture.timeS.push(endS);
    picture.columns.push(
      belowPeak(band).map((share) => Math.max(0, 1 + (10 * Math.log10(share)) / SPECTROGRAM_DEPTH_DB)),
    );
  }
  return picture;
}

/** An even selection of the columns of an estimator's picture that fall in a span. */
export function detailWithin(detail: Detail, span: Span, mostColumns: number): Picture {
  const { rowLabel, firstRow, rowStep, timeS, columns } = detail;
  const [from, to] = [span.startS, span.endS].map((edgeS) => firstIndex(timeS.length, (i) => timeS[i] >= edgeS));
  const every = Math.max(1, Math.ceil((to - from) / mostColumns));
  const isKept = (_: unknown, i: number): boolean => i % every === 0 && i >= from - every && i <= to + every;
  return { rowLabel, firstRow, rowStep, timeS: timeS.filter(isKept), columns: columns.filter(isKept).map(belowPeak) };
}

function belowPeak(column: Float32Array): Float32Array {
  const peak = column.reduce((most, value) => (value > most ? value : most), 0);
  return column.map((value) => value / peak || 0);
}
