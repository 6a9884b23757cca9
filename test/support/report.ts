import type { Annotation } from "#core/reference/annotations.ts";
import type { Reference } from "#core/reference/reference.ts";
import { simulate } from "#core/simulate/simulation.ts";
import { addAnnotations } from "#main/store/annotations.ts";
import { writeChestSignal, writeRadarInput } from "#main/store/radar-streams.ts";
import { writeReference } from "#main/store/reference-streams.ts";
import { SignalDatabase } from "#main/store/signal-database.ts";
import { createTrial, type NewTrial } from "#main/store/trial-lifecycle.ts";
import type { Workspace } from "#main/store/workspace.ts";
import type { Scene } from "#core/simulate/scene.ts";

export const AWKWARD_NAME = "=1+1 <img src=x> Müller 试验";

const origin = { format: "Test", files: [], facts: {}, warnings: [] };

function addReference(file: SignalDatabase, participant: string, reference: Reference) {
  writeReference(file, { reference, participant, source: "", alignment: { offsetS: 0, driftPpm: 0 } });
}

interface SteadyTrial extends Partial<NewTrial> {
  participant?: string;
  durationS?: number;
  hrBpm?: number;
  /** What the reference says, if that is not what the chest does. */
  trueHrBpm?: number;
}

/** A chest signal of 14 breaths a minute and a steady heart, with marked beats and breaths as its truth. */
export function addSteadyTrial(workspace: Workspace, trial: SteadyTrial = {}) {
  const { participant = "P01", durationS = 40, hrBpm = 66, trueHrBpm = hrBpm, ...details } = trial;
  const wave = (bpm: number, timeS: number) => Math.cos((2 * Math.PI * bpm * timeS) / 60);
  const phaseRad = Float64Array.from(
    { length: 20 * durationS },
    (_, i) => 3 * wave(14, i / 20) + 0.4 * wave(hrBpm, i / 20),
  );
  const eventsS = (bpm: number) =>
    Array.from({ length: Math.floor((bpm * durationS) / 60) + 2 }, (_, k) => (60 * k) / bpm);
  return createTrial(workspace, (dir) => {
    using file = new SignalDatabase(dir, "create");
    writeChestSignal(file, { form: "phase", sampleRateHz: 20, phaseRad });
    addReference(file, participant, { form: "events", vital: "hr", name: "Beats", timeS: eventsS(trueHrBpm) });
    addReference(file, participant, { form: "events", vital: "rr", name: "Breaths", timeS: eventsS(14) });
    return { name: "Rest", study: "Pilot", origin, ...details };
  });
}

/** A simulated room, with everyone's position taped and their apneas annotated. */
export async function addRoomTrial(workspace: Workspace, scene: Scene, details: Partial<NewTrial> = {}) {
  const simulation = simulate(scene);
  const people = simulation.people.map((person, p) => ({ person, participant: `P0${p + 1}` }));
  const trial = await createTrial(workspace, (dir) => {
    using file = new SignalDatabase(dir, "create");
    writeRadarInput(file, {
      radars: simulation.radars,
      frames: simulation.frameCount,
      snapshots: () => simulation.snapshots(),
    });
    for (const { person, participant } of people) {
      addReference(file, participant, {
        form: "events",
        vital: "hr",
        name: "Beats",
        timeS: person.beatsS(0, scene.durationS),
      });
      addReference(file, participant, {
        form: "events",
        vital: "rr",
        name: "Breaths",
        timeS: person.breathsS(0, scene.durationS),
      });
    }
    return { name: "Room", study: "Pilot", origin, simulated: true, ...details };
  });
  const annotations = people.flatMap(({ person, participant }): Annotation[] => [
    { kind: "position", participant, timeS: 0, ...person.positionAt(0)! },
    ...person
      .apneas(scene.durationS)
      .map((span) => ({ kind: "span" as const, label: "apnea", participant, leftOut: false, text: "", ...span })),
  ]);
  addAnnotations(workspace, trial.id, annotations, { author: "", summary: "Truth" });
  return trial;
}
