import type { Samples } from "#core/signal.ts";
import type { Chunk, SignalDatabase, StoredStream } from "./signal-database.ts";

const SAMPLES_PER_IMPORTED_CHUNK = 65_536;

/** Gathers items as they arrive into chunks, starting a new one after every gap. */
export class ChunkBuilder {
  readonly #itemLength: number;
  #runs: { firstIndex: number; count: number; parts: Float32Array[] }[] = [];
  #nextIndex = 0;

  /** `itemLength` is the number of floats in one item: a frame's, or 1 for a sample. */
  constructor(itemLength: number) {
    this.#itemLength = itemLength;
  }

  /** Adds one or more items. Those at places that are already filled are dropped. */
  add(firstIndex: number, items: Float32Array): void {
    const start = Math.max(firstIndex, this.#nextIndex);
    const fresh = items.subarray((start - firstIndex) * this.#itemLength);
    if (fresh.length === 0) return;
    if (this.#runs.length === 0 || start > this.#nextIndex) this.#runs.push({ firstIndex: start, count: 0, parts: [] });
    const run = this.#runs.at(-1)!;
    run.parts.push(fresh);
    run.count += fresh.length / this.#itemLength;
    this.#nextIndex = run.firstIndex + run.count;
  }

  /** Notes that the stream ran to `length`, if its last items were lost. */
  endAt(length: number): void {
    if (length <= this.#nextIndex) return;
    this.#runs.push({ firstIndex: length, count: 0, parts: [] });
    this.#nextIndex = length;
  }

  /** The chunks gathered since the last call. */
  take(): Chunk[] {
    return this.#runs.splice(0).map(({ firstIndex, count, parts }) => {
      const values = new Float32Array(count * this.#itemLength);
      let at = 0;
      for (const part of parts) {
        values.set(part, at);
        at += part.length;
      }
      return { firstIndex, count, values };
    });
  }
}

export function appendInChunks(file: SignalDatabase, streamId: number, samples: Samples): void {
  for (let firstIndex = 0; firstIndex < samples.length; firstIndex += SAMPLES_PER_IMPORTED_CHUNK) {
    const values = samples.subarray(firstIndex, firstIndex + SAMPLES_PER_IMPORTED_CHUNK);
    file.append(streamId, { firstIndex, count: values.length, values });
  }
}

/** A stream's samples in [from, to), cut to its length, with NaN where they were lost. */
export function readSamples<Floats extends Samples>(
  file: SignalDatabase,
  stream: StoredStream,
  Floats: new (length: number) => Floats,
  from: number = 0,
  to: number = Infinity,
): Floats {
  const end = Math.min(to, file.extent(stream.id).length);
  const samples = new Floats(Math.max(0, end - from));
  samples.fill(NaN);
  for (const { firstIndex, values } of file.chunks(stream, from, end)) {
    samples.set(values.subarray(Math.max(0, from - firstIndex), end - firstIndex), Math.max(0, firstIndex - from));
  }
  return samples;
}
