import type { Reference } from "#core/reference/reference.ts";
import { appendInChunks, readSamples } from "./chunking.ts";
import type { ReferenceOrigin, SignalDatabase, StoredStream, StreamSpec } from "./signal-database.ts";

type ReferenceStream = StoredStream<StreamSpec & { role: "sensor" | "table" }>;

export interface NewReference extends ReferenceOrigin {
  reference: Reference;
}

export interface StoredReference extends NewReference {
  /** Unique within the trial, and never used again. */
  id: number;
}

export function writeReference(file: SignalDatabase, { reference, ...origin }: NewReference): number {
  if (reference.form !== "waveform") return file.addStream({ role: "table", reference, ...origin });
  const { name, kind, unit, sampleRateHz, samples } = reference;
  const bits = samples instanceof Float64Array ? 64 : 32;
  const id = file.addStream({ role: "sensor", name, kind, unit, sampleRateHz, bits, ...origin });
  appendInChunks(file, id, samples);
  return id;
}

/** The references with these ids, or all of them. */
export function readReferences(file: SignalDatabase, ids?: readonly number[]): StoredReference[] {
  const streams = file.streamsOf("sensor", "table").filter(({ id }) => !ids || ids.includes(id));
  return streams.map((stream) => {
    const { participant, alignment, source, startedAtMs = null } = stream.spec;
    return { id: stream.id, participant, alignment, source, startedAtMs, reference: referenceOf(file, stream) };
  });
}

function referenceOf(file: SignalDatabase, stream: ReferenceStream): Reference {
  const { spec } = stream;
  if (spec.role === "table") return spec.reference;
  const { name, kind, unit, sampleRateHz } = spec;
  const samples = spec.bits === 64 ? readSamples(file, stream, Float64Array) : readSamples(file, stream, Float32Array);
  if (kind !== "rr" && kind !== "hr") return { form: "waveform", kind, name, unit, sampleRateHz, samples };
  const timeS = Array.from(samples, (_, index) => index / sampleRateHz);
  return { form: "rates", vital: kind, name, timeS, bpm: Array.from(samples, (bpm) => (bpm > 0 ? bpm : null)) };
}
