import { clockText } from "#shared/text.ts";
import type { Trial } from "#shared/trial.ts";
import { table } from "./output.ts";

export function trialTable(trials: readonly Trial[]): string {
  const header = ["Id", "Study", "Name", "State", "Length", "Lost frames", "Participants", "References"];
  const rows = trials.map((trial) => [
    trial.id,
    trial.study,
    trial.simulated ? `${trial.name} (simulated)` : trial.name,
    trial.deletedAt ? "in the bin" : trial.state,
    clockText(trial.durationS),
    String(trial.radars.reduce((lost, radar) => lost + radar.lostFrames, 0)),
    trial.participants.join(", "),
    String(trial.references.length),
  ]);
  return table(header, rows);
}
