import { readdirSync } from "node:fs";
import { analyzeChestSignal } from "#core/pipeline/analyze.ts";
import { detectEvents } from "#core/reference/detect.ts";
import { readSignalFile } from "#main/formats/signals/index.ts";
import { dataPath } from "../../test/support/data.ts";
import { fixed, percent, printTable } from "../support/tables.ts";
import { type Options, type Part, scoreWindows, WINDOW_S, windowsOf } from "./scoring.ts";

const FOLDER = "radar/phase-ecg";
const SAMPLE_RATE_HZ = 80;
/** Played slower and faster, the same hearts beat at 52 to 108 a minute, so that no guess near 70 can pass. */
const SPEEDS = [1, 0.8, 1.25];
const THRESHOLD_BPM = 3;

const partOf = (name: string): Part => (Number(name.slice(1)) % 2 === 1 ? "tuning" : "held-out");

export async function realHeart({ estimators, parts }: Options): Promise<void> {
  const names = readdirSync(dataPath(FOLDER))
    .flatMap((file) => /^(.+)-phase\.npy$/.exec(file)?.[1] ?? [])
    .filter((name) => parts.includes(partOf(name)));
  const recordings = await Promise.all(names.map(load));
  const runs = recordings.flatMap(({ name, phaseRad, beatsS }) =>
    SPEEDS.map((speed) => {
      const signal = { form: "phase" as const, sampleRateHz: SAMPLE_RATE_HZ * speed, phaseRad };
      const { people, durationS } = analyzeChestSignal(signal, { estimators, windowS: WINDOW_S });
      return { part: partOf(name), speed, person: people[0], durationS, beatsS: beatsS.map((timeS) => timeS / speed) };
    }),
  );
  const rows = estimators.map((estimator) => {
    const over = (chosen: typeof runs) =>
      scoreWindows(
        chosen.flatMap((run) => windowsOf(run.person.estimates[estimator], "hr", run.beatsS, run.durationS)),
        THRESHOLD_BPM,
      );
    const cell = (chosen: typeof runs): string => `${percent(over(chosen).within)}; ${fixed(over(chosen).mae)}`;
    return [
      estimator,
      cell(runs),
      percent(over(runs).coverage),
      ...SPEEDS.map((speed) => cell(runs.filter((run) => run.speed === speed))),
      ...parts.map((part) => cell(runs.filter((run) => run.part === part))),
    ];
  });
  printTable(
    `Heart rate on ${names.length} real recordings with ECG: within 3 bpm; MAE. Target: 85%; 1.5.`,
    ["Estimator", "All", "Given", ...SPEEDS.map((speed) => `Speed ${speed}`), ...parts],
    rows,
  );
}

async function load(name: string): Promise<{ name: string; phaseRad: Float64Array; beatsS: number[] }> {
  const read = async (kind: string): Promise<Float64Array> =>
    Float64Array.from((await readSignalFile(dataPath(FOLDER, `${name}-${kind}.npy`))).channels[0].values);
  const samples = await read("ecg");
  const { eventsS } = detectEvents({
    form: "waveform",
    kind: "ecg",
    name,
    unit: "",
    sampleRateHz: SAMPLE_RATE_HZ,
    samples,
  });
  return { name, phaseRad: await read("phase"), beatsS: eventsS };
}
