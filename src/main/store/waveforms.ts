import { clamp } from "#core/dsp/statistics.ts";
import { UserError } from "#core/errors.ts";
import type { WaveformReference } from "#core/reference/reference.ts";
import type { Samples, Span } from "#core/signal.ts";
import { readReferences } from "./reference-streams.ts";
import { SignalDatabase } from "./signal-database.ts";

const GONE = "That reference is no longer in the trial. Open the trial again.";
/** A recording has two chunks a second, however slow its sensor, and each takes time to read. */
const LONGEST_EXCERPT_S = 1500;
const MOST_EXCERPT_SAMPLES = 2 ** 18;

export function readWaveform(trialDir: string, referenceId: number): WaveformReference {
  using file = new SignalDatabase(trialDir, "open");
  const reference = readReferences(file, [referenceId]).at(0)?.reference;
  if (reference?.form !== "waveform") throw new UserError(GONE);
  return reference;
}

export interface Excerpt extends WaveformReference {
  firstIndex: number;
}

/**
 * The samples of a span of a sensor's own time, or null if it is too long. Those that an earlier excerpt of the same
 * sensor holds are taken from there.
 */
export function readExcerpt(file: SignalDatabase, referenceId: number, span: Span, earlier?: Excerpt): Excerpt | null {
  const stream = file.streamsOf("sensor").find(({ id }) => id === referenceId);
  if (!stream) throw new UserError(GONE);
  const { name, kind, unit, sampleRateHz } = stream.spec;
  if (kind === "rr" || kind === "hr") throw new UserError(`"${name}" holds rates, and has no waveform.`);
  const from = Math.max(0, Math.floor(span.startS * sampleRateHz));
  const to = Math.max(from, Math.ceil(span.endS * sampleRateHz) + 1);
  if (to - from > Math.min(MOST_EXCERPT_SAMPLES, LONGEST_EXCERPT_S * sampleRateHz)) return null;
  const samples = new Float64Array(to - from).fill(NaN);
  const copy = (firstIndex: number, values: Samples): void =>
    samples.set(values.subarray(Math.max(0, from - firstIndex), to - firstIndex), Math.max(0, firstIndex - from));
  const [heldFrom, heldTo] = earlier
    ? [earlier.firstIndex, earlier.firstIndex + earlier.samples.length].map((index) => clamp(index, from, to))
    : [to, to];
  if (earlier && heldFrom < heldTo) copy(earlier.firstIndex, earlier.samples);
  for (const [start, end] of [
    [from, heldFrom],
    [heldTo, to],
  ]) {
    if (start < end) for (const { firstIndex, values } of file.chunks(stream, start, end)) copy(firstIndex, values);
  }
  return { form: "waveform", name, kind, unit, sampleRateHz, samples, firstIndex: from };
}
