import type { Reference } from "#core/reference/reference.ts";
import { CHANNEL_KIND_TITLES, isReferenceKind, REFERENCE_KINDS, type ReferenceKind } from "#shared/channel-kinds.ts";
import type { ChannelPick } from "#shared/importing.ts";
import { kindByShape, typicalValue } from "./kinds.ts";
import { listed, secondsPer, wordsOf } from "./labels.ts";
import { evenSignal, findChannel, nameOf, type Twin } from "./select.ts";
import { type Channel, Question, type SignalFile } from "./signal-file.ts";

/** What the user says about a reference file, where the file itself does not. */
export interface ReferenceOptions {
  kind?: ReferenceKind | undefined;
  /** Names, or numbers from 1. Without them, the best channel of each kind is taken. */
  channels?: readonly string[] | undefined;
  rateHz?: number | undefined;
  /** In place of those three, each channel to take. */
  picks?: readonly ChannelPick[] | undefined;
  twin?: Twin | undefined;
}

export interface ReferenceChoice {
  channel: Channel;
  kind: ReferenceKind;
}

/** Intervals whose sum falls this far behind their stamps have lost some beats. Bluetooth delays are shorter. */
const MAX_INTERVAL_LAG_S = 3;

export const isWaveformKind = (kind: ReferenceKind): boolean => kind === "ecg" || kind === "ppg" || kind === "breath";

/** The best channel of each kind that the file names. */
export function namedReferences(file: SignalFile): ReferenceChoice[] {
  return REFERENCE_KINDS.flatMap((kind) => {
    const isUsable = (value: number) => (kind.endsWith("-rate") ? value > 0 : Number.isFinite(value));
    const channels = file.channels.filter((channel) => channel.kind === kind && channel.values.some(isUsable));
    // Lead II has the tallest R waves in most people.
    const channel = channels.find(({ name }) => /\b(ml)?ii\b/.test(wordsOf(name))) ?? channels[0];
    return channel ? [{ channel, kind }] : [];
  });
}

export function chooseReferences(file: SignalFile, options: ReferenceOptions, warnings: string[]): ReferenceChoice[] {
  const choose = (channel: Channel) => ({
    channel,
    kind: options.kind ?? (isReferenceKind(channel.kind) ? channel.kind : guess(file, channel, options, warnings)),
  });
  if (options.channels?.length) return options.channels.map((name) => choose(findChannel(file, name)));

  const named = namedReferences(file).filter(({ kind }) => kind === (options.kind ?? kind));
  for (const { channel, kind } of named) {
    const others = file.channels.filter((other) => other.kind === kind && other !== channel);
    if (others.length > 0) warnings.push(`${channel.name} was taken from ${nameOf(file)}, and not ${listed(others)}.`);
  }
  if (named.length > 0) return named;

  const candidates = file.channels.filter(({ kind }) => kind === null || (options.kind && file.channels.length === 1));
  if (candidates.length === 1) return [choose(candidates[0])];
  const wanted = options.kind ? CHANNEL_KIND_TITLES[options.kind] : "a contact reference";
  throw new Question(
    `No channel of ${nameOf(file)} is named as ${wanted}. It has ${listed(file.channels)}.`,
    "channel",
  );
}

function guess(file: SignalFile, channel: Channel, { rateHz }: ReferenceOptions, warnings: string[]): ReferenceKind {
  const { samples, sampleRateHz } = evenSignal(file, channel, rateHz, []);
  const kind = kindByShape(samples, sampleRateHz);
  if (kind === null)
    throw new Question(`${nameOf(file)} does not say whether ${channel.name} is ecg, ppg or breath.`, "kind");
  warnings.push(
    `${nameOf(file)} does not say what ${channel.name} is. By its shape it was taken for ${CHANNEL_KIND_TITLES[kind]}.`,
  );
  return kind;
}

export function toReference(
  file: SignalFile,
  { channel, kind }: ReferenceChoice,
  rateHz: number | undefined,
  warnings: string[],
): Reference {
  const { name, unit } = channel;
  const givenHz = rateHz ?? channel.givenRateHz;
  switch (kind) {
    case "ecg":
    case "ppg":
    case "breath":
      return { form: "waveform", kind, name, unit, ...evenSignal(file, channel, rateHz, warnings) };
    case "beats":
    case "breaths": {
      const timeS = [...new Set(eventTimesS(file, channel, givenHz))].sort((a, b) => a - b);
      return { form: "events", vital: kind === "beats" ? "hr" : "rr", name, timeS };
    }
    case "beat-intervals":
      return { form: "events", vital: "hr", name, timeS: beatsFromIntervalsS(channel) };
    case "heart-rate":
    case "breathing-rate": {
      // Monitors write 0 or −1 while they have no reading.
      const bpm = ratesBpm(channel).map((rate) => (rate !== null && rate > 0 ? rate : null));
      return {
        form: "rates",
        vital: kind === "heart-rate" ? "hr" : "rr",
        name,
        ...inTimeOrder(rowTimesS(file, channel, givenHz), bpm),
      };
    }
  }
}

function inTimeOrder(timeS: number[], bpm: (number | null)[]): { timeS: number[]; bpm: (number | null)[] } {
  const rows = [...timeS.keys()].sort((a, b) => timeS[a] - timeS[b]);
  return { timeS: rows.map((row) => timeS[row]), bpm: rows.map((row) => bpm[row]) };
}

export function ratesBpm({ values, unit }: Channel): (number | null)[] {
  const scale = unit.toLowerCase() === "hz" ? 60 : 1;
  return Array.from(values, (value) => (Number.isFinite(value) ? scale * value : null));
}

function rowTimesS(file: SignalFile, channel: Channel, givenHz: number | undefined): number[] {
  if (channel.timeS) return Array.from(channel.timeS);
  const rateHz = givenHz ?? channel.sampleRateHz;
  if (rateHz === null || !(rateHz > 0))
    throw new Question(
      `${nameOf(file)} has no time column, and does not say how often ${channel.name} was read.`,
      "rate",
    );
  return Array.from(channel.values, (_, row) => row / rateHz);
}

/** Events come as flags on rows, as a list of times, or as a list of sample numbers. */
function eventTimesS(file: SignalFile, channel: Channel, givenHz: number | undefined): number[] {
  const { values, unit, timeS } = channel;
  const areFlags = values.every((value) => !value || value === 1);
  if (areFlags || timeS)
    return rowTimesS(file, channel, givenHz).filter((_, row) => (areFlags ? values[row] : !Number.isNaN(values[row])));
  const stamps = Array.from(values).filter(Number.isFinite);
  const areCounts = stamps.every(Number.isInteger) && stamps[stamps.length - 1] - stamps[0] > 15 * (stamps.length - 1);
  const scale = secondsPer(unit) ?? (areCounts ? 1 / (givenHz ?? channel.sampleRateHz ?? NaN) : 1);
  if (Number.isNaN(scale))
    throw new Question(`${nameOf(file)} lists ${channel.name} as sample numbers, but no sample rate.`, "rate");
  return stamps.map((stamp) => stamp * scale);
}

/** Each interval ends at its row. Stamps often tell only when a packet came, so they serve just to bridge losses. */
function beatsFromIntervalsS({ values, unit, timeS }: Channel): number[] {
  // No heart beats 1.2 ms apart: those are seconds, or thousands that are marked with a point.
  const scale = typicalValue(values) > 10 ? (secondsPer(unit) ?? 1e-3) : 1;
  const beatsS: number[] = [];
  values.forEach((value, row) => {
    const intervalS = value > 0 ? value * scale : 0;
    const [lastS, stampS] = [beatsS.at(-1), timeS?.[row]];
    if (lastS === undefined) beatsS.push(stampS === undefined ? 0 : stampS - intervalS);
    else if (stampS !== undefined && stampS - intervalS - lastS > MAX_INTERVAL_LAG_S) beatsS.push(stampS - intervalS);
    if (intervalS > 0) beatsS.push(beatsS[beatsS.length - 1] + intervalS);
  });
  return beatsS;
}
