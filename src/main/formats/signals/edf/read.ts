import { basename } from "node:path";
import { damaged, FileFault } from "../../file-fault.ts";
import { readBytes } from "../../input.ts";
import {
  type Channel,
  type Contents,
  type Mark,
  MAX_FILE_BYTES,
  MAX_SAMPLES,
  type SignalFormat,
} from "../signal-file.ts";
import { BLOCK_BYTES, type FileFields, readHeader, type SignalFields } from "./header.ts";

/** The text of the annotations with which our own files mark a signal's lost samples: "No data: ECG". */
export const NO_DATA = "No data: ";

/** A discontinuous file may span this many times the length of its data. */
const MAX_SPAN_PER_RECORD = 200;

/** One signal's place in the data records. */
interface Track {
  fields: SignalFields;
  samples: number;
  bytesIn: (record: number) => Buffer;
}

const numberIn = (field: string) => (field === "" ? NaN : Number(field.replace(",", ".")));

/** EDF, EDF+ (Kemp and Olivan, "European data format 'plus'") and their 24-bit twins BDF and BDF+. */
export const edf: SignalFormat = {
  recognises: (head) => /^(0 {7}|\xFFBIOSEMI)[^\n]{160}[\d ]\d\D[\d ]\d\D/.test(head.toString("latin1", 0, 176)),
  read: (path) => parseEdf(readBytes(path, MAX_FILE_BYTES), basename(path)),
};

function parseEdf(bytes: Buffer, fileName: string): Contents {
  const { file, signals } = readHeader(bytes);
  const sampleBytes = bytes[0] === 0xff ? 3 : 2;
  const dataStart = BLOCK_BYTES * (signals.length + 1);
  let recordBytes = 0;
  const tracks = signals.map((fields): Track => {
    const [samples, offset] = [numberIn(fields.samples), recordBytes];
    if (!(Number.isInteger(samples) && samples > 0)) throw damaged(`${fields.label} has no number of samples`);
    recordBytes += samples * sampleBytes;
    const start = (record: number) => dataStart + record * recordBytes + offset;
    return {
      fields,
      samples,
      bytesIn: (record) => bytes.subarray(start(record), start(record) + samples * sampleBytes),
    };
  });

  const present = Math.floor((bytes.length - dataStart) / recordBytes);
  const stated = numberIn(file.records);
  // A recorder writes −1 until it closes the file.
  const records = stated === -1 ? present : stated;
  if (!(Number.isInteger(records) && records > 0 && records <= present))
    throw damaged(`it has ${present} of ${file.records} data records`);

  const isAnnotations = ({ fields }: Track) => /^[EB]DF Annotations$/.test(fields.label);
  const { onsetsS, marks } = readAnnotations(tracks.filter(isAnnotations), records);
  const firstS = onsetsS[0] ?? 0;
  const recordS = numberIn(file.recordS);
  const isDiscontinuous = /^[EB]DF\+D/.test(file.reserved);
  const startsS = Array.from({ length: records }, (_, record) =>
    isDiscontinuous ? (onsetsS[record] ?? NaN) - firstS : record * recordS,
  );
  const shifted = marks.map((mark) => ({ ...mark, startS: mark.startS - firstS }));
  const channels = tracks
    .filter((track) => !isAnnotations(track))
    .map((track) => channelOf(track, startsS, recordS, sampleBytes, shifted));

  const gapS = startsS[records - 1] - (records - 1) * recordS;
  const startedAtMs = startOf(file);
  return {
    format: (sampleBytes === 3 ? "BDF" : "EDF") + (/^[EB]DF\+/.test(file.reserved) ? "+" : ""),
    channels,
    marks: shifted.filter(({ text }) => !channels.some(({ name }) => text === NO_DATA + name)),
    startedAtMs: startedAtMs === null ? null : startedAtMs + 1000 * firstS,
    warnings:
      channels.length > 0 && gapS > 0.001
        ? [`${fileName} pauses for ${gapS.toFixed(1)} s in all, which is kept as gaps.`]
        : [],
  };
}

function channelOf(
  { fields, samples, bytesIn }: Track,
  startsS: number[],
  recordS: number,
  sampleBytes: number,
  marks: Mark[],
): Channel {
  const [physicalMin, digitalMin] = [numberIn(fields.physicalMin), numberIn(fields.digitalMin)];
  const gain = (numberIn(fields.physicalMax) - physicalMin) / (numberIn(fields.digitalMax) - digitalMin);
  const sampleRateHz = samples / recordS;
  if (!Number.isFinite(gain) || !(sampleRateHz > 0 && sampleRateHz < Infinity))
    throw damaged(`${fields.label} has no scale or no rate`);
  if (startsS.some((startS, record) => !(record === 0 || startS > startsS[record - 1] + recordS / 2)))
    throw damaged("its records do not say when they start, or overlap");
  const length = Math.round(startsS[startsS.length - 1] * sampleRateHz) + samples;
  if (length > MAX_SAMPLES)
    throw new FileFault(`has over ${MAX_SAMPLES} samples in ${fields.label}. Split it, as EDFbrowser can.`);
  if (length > MAX_SPAN_PER_RECORD * samples * startsS.length)
    throw new FileFault("has pauses far longer than its data. Split it at the longest, as EDFbrowser can.");

  // Single precision holds every 16-bit step, at half the memory.
  const values = new (sampleBytes === 2 && Math.abs(physicalMin / gain) < 2 ** 17 ? Float32Array : Float64Array)(
    length,
  ).fill(NaN);
  startsS.forEach((startS, record) => {
    const [data, first] = [bytesIn(record), Math.round(startS * sampleRateHz)];
    for (let sample = 0; sample < samples; sample++)
      values[first + sample] = physicalMin + gain * (data.readIntLE(sample * sampleBytes, sampleBytes) - digitalMin);
  });
  for (const { startS, durationS, text } of marks)
    if (text === NO_DATA + fields.label && durationS && startS >= 0)
      values.fill(NaN, Math.round(startS * sampleRateHz), Math.round((startS + durationS) * sampleRateHz));
  return { name: fields.label, unit: fields.unit, kind: null, values, sampleRateHz };
}

/** A record's first annotation is empty, and tells when the record starts. */
function readAnnotations(tracks: Track[], records: number): { onsetsS: (number | undefined)[]; marks: Mark[] } {
  const onsetsS: (number | undefined)[] = [];
  const marks: Mark[] = [];
  for (let record = 0; record < records; record++)
    for (const track of tracks)
      for (const list of track.bytesIn(record).toString().split("\0").filter(Boolean)) {
        const [timing, ...texts] = list.split("\u0014");
        const [startS, durationS = null] = timing.split("\u0015").map(numberIn);
        if (!Number.isFinite(startS) || Number.isNaN(durationS))
          throw damaged(`an annotation in record ${record + 1} has no time`);
        if (texts[0] === "") onsetsS[record] ??= startS;
        for (const text of texts) if (text) marks.push({ startS, durationS, text });
      }
  return { onsetsS, marks };
}

/** Null for the dates that stand for "unknown" in anonymised files. */
function startOf({ date, time, recording }: FileFields): number | null {
  const [day, month, shortYear] = date.split(/\D/).map(Number);
  const [hours, minutes, seconds] = time.split(/\D/).map(Number);
  const year = Number(
    /^Startdate \d\d-\w{3}-(\d{4})/.exec(recording)?.[1] ?? shortYear + (shortYear < 85 ? 2000 : 1900),
  );
  const startedAtMs = new Date(year, month - 1, day, hours, minutes, seconds).getTime();
  return Number.isNaN(startedAtMs) || recording.startsWith("Startdate X") || date === "01.01.85" ? null : startedAtMs;
}
