import { nearestIndex } from "#core/dsp/spans.ts";
import { VITALS } from "#core/signal.ts";
import { edfParts, type EdfSource, interpolated } from "../signals/edf/write.ts";
import type { Mark } from "../signals/signal-file.ts";
import { type Rates, timedTexts, type TrialContents, type Waveform } from "./contents.ts";

/** Every record is as long as the longest, so one long note would swell them all. */
const LONGEST_TEXT = 250;

/** EDF has one start and whole rates, so each signal is put on a grid from the trial's start to its end. */
export function trialEdf(contents: TrialContents): Iterable<Uint8Array> {
  const { trial, signals, rates } = contents;
  const sources = [
    ...signals.map((signal) => onTrialGrid(signal, trial.durationS)),
    ...rates.flatMap((series) => eachSecond(series, trial.durationS)),
  ];
  return edfParts({
    signals: sources,
    marks: [...legend(sources), ...marksOf(contents)],
    startedAtMs: trial.startedAt === null ? null : Date.parse(trial.startedAt),
    participant: trial.participants.join("+"),
    remark: trial.simulated ? "SIMULATED" : undefined,
  });
}

type Described = EdfSource & { title: string };

const whose = (participant: string | null, text: string): string => (participant ? `${participant}: ${text}` : text);

/** A label has 16 ASCII characters, so the full names are told in annotations. */
function legend(sources: Described[]): Mark[] {
  return sources.map(({ title }, i) => ({ startS: 0, durationS: null, text: `Signal ${i + 1} is ${title}` }));
}

function onTrialGrid(signal: Waveform, durationS: number): Described {
  const { id, name, participant, unit, startS, sampleRateHz, nominalRateHz } = signal;
  const step = sampleRateHz / nominalRateHz;
  return {
    name: id,
    title: whose(participant, name),
    unit,
    sampleRateHz: nominalRateHz,
    length: Math.round(durationS * nominalRateHz),
    read: (from, to) => interpolated(signal, from * step - startS * sampleRateHz, step, to - from),
  };
}

/** The rate whose window ends nearest each second, if that is within half a step. */
function eachSecond(rates: Rates, durationS: number): Described[] {
  const { id, name, participant, timeS } = rates;
  const reachS = Math.max(1, (timeS.at(-1)! - timeS[0]) / (timeS.length - 1) || 0) / 2;
  return VITALS.flatMap((vital) => {
    const bpm = rates[`${vital}Bpm`];
    if (!bpm) return [];
    const at = (secondS: number): number => {
      const nearest = nearestIndex(timeS, secondS);
      return Math.abs(timeS[nearest] - secondS) <= reachS ? (bpm[nearest] ?? NaN) : NaN;
    };
    return {
      name: `${vital.toUpperCase()} ${id.replace("person", "p")}`,
      title: whose(participant, `${vital.toUpperCase()}, ${name}`),
      unit: "1/min",
      sampleRateHz: 1,
      length: Math.ceil(durationS),
      read: (from: number, to: number) => Float64Array.from({ length: to - from }, (_, i) => at(from + i)),
    };
  });
}

function marksOf(contents: TrialContents): Mark[] {
  const { trial, rates, events } = contents;
  const mark = (startS: number, endS: number | null, text: string): Mark => ({
    startS,
    durationS: endS === null ? null : endS - startS,
    text: text.slice(0, LONGEST_TEXT),
  });
  return [
    mark(0, null, `${trial.simulated ? "Simulated trial" : "Trial"} ${trial.name}`),
    ...timedTexts(contents).map(({ startS, endS, participant, text }) => mark(startS, endS, whose(participant, text))),
    ...rates.flatMap(({ id, apneas = [] }) => apneas.map(({ startS, endS }) => mark(startS, endS, `Apnea by ${id}`))),
    ...events.flatMap(({ id, timeS }) =>
      timeS.filter((atS) => atS >= 0 && atS <= trial.durationS).map((atS) => mark(atS, null, id)),
    ),
  ];
}
