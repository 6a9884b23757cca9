import { median } from "#core/dsp/statistics.ts";
import { analyzeChestSignal } from "#core/pipeline/analyze.ts";
import { readChestSignal } from "#main/formats/signals/index.ts";
import { dataPath } from "../../test/support/data.ts";
import { fixed, printTable } from "../support/tables.ts";
import { type Options, WINDOW_S } from "./scoring.ts";

/** By the belt, the last breath ends here. */
const BREATHES_UNTIL_S = 41;

export async function breathHold({ estimators }: Options): Promise<void> {
  const { signal } = await readChestSignal(dataPath("radar/iq-breath-holds/data1.mat"), {
    signal: "iq",
    channels: ["radar_I", "radar_Q"],
    rateHz: 2560,
  });
  const [person] = analyzeChestSignal(signal, { estimators, windowS: WINDOW_S }).people;
  const rows = estimators.map((estimator) => {
    const { timeS, rrBpm, apneas } = person.estimates[estimator];
    const before = rrBpm.filter((_, i) => timeS[i] <= BREATHES_UNTIL_S);
    const given = before.filter((bpm) => bpm !== null);
    const holds = apneas?.map(({ startS, endS }) => `${fixed(startS, 1)}–${fixed(endS, 1)} s`);
    return [
      estimator,
      fixed(median(given), 1),
      `${given.filter((bpm) => Math.abs(bpm - 11.5) <= 1).length} of ${before.length}`,
      holds ? holds.join(", ") || "none" : "does not look",
    ];
  });
  printTable(
    "A real breath hold. Target: 11.5 ± 1 breaths a minute, and the hold from about 42 s.",
    ["Estimator", "Median rate", "Windows within 1", "Apneas"],
    rows,
  );
}
