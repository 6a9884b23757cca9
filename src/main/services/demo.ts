import { subtractSpans } from "#core/dsp/spans.ts";
import type { Annotation } from "#core/reference/annotations.ts";
import type { Span } from "#core/signal.ts";
import type { SimulatedPerson } from "#core/simulate/person.ts";
import type { Scene, ScenePerson } from "#core/simulate/scene.ts";
import { simulate } from "#core/simulate/simulation.ts";
import { participantCode } from "#core/simulate/worn-sensors.ts";
import { builtInScene } from "#shared/built-in-scenes.ts";
import { DEMO_STUDY, type Trial } from "#shared/trial.ts";
import { addAnnotations } from "../store/annotations.ts";
import { createTrial } from "../store/trial-lifecycle.ts";
import { listTrials } from "../store/trials.ts";
import { runJob } from "../workers/pool.ts";
import type { Context } from "./context.ts";
import { splitTask, type Task } from "./tasks.ts";

/** What the three people do in each trial. */
const DEMO_TRIALS: Record<string, (person: number) => Partial<ScenePerson>> = {
  Rest: () => ({}),
  "Breath hold": (person) => ({ breathHolds: [{ startS: 50 + 5 * person, endS: 70 + 5 * person }] }),
  Fidgeting: (person) => ({ fidgets: [{ startS: 40 + 20 * person, durationS: 3, sizeMm: 4 }] }),
};

/** Makes whichever of the demo's trials are missing, and gives the study's name. */
export async function openDemoStudy(context: Context): Promise<string> {
  const present = new Set(listTrials(context.workspace, { study: DEMO_STUDY }).map(({ name }) => name));
  const room = builtInScene("three-people");
  const missing = Object.entries(DEMO_TRIALS).flatMap(([name, behave], i) => {
    const people = room.people.map((person, p) => ({ ...person, ...behave(p) }));
    return present.has(name) ? [] : [{ name, scene: { ...room, seed: room.seed + i, people } }];
  });
  await context.tasks.run("Simulating the demo study", async (task) => {
    const parts = splitTask(task, missing.length);
    await Promise.all(
      missing.map(({ name, scene }, i) =>
        storeSimulatedTrial(context, scene, { study: DEMO_STUDY, name, condition: name }, parts[i]),
      ),
    );
  });
  return DEMO_STUDY;
}

/** Stores a scene as a trial, with its people's references, true positions, postures and apneas. */
export async function storeSimulatedTrial(
  { workspace, emit }: Context,
  scene: Scene,
  details: Pick<Trial, "study" | "name" | "condition">,
  task: Task,
): Promise<Trial> {
  const { people, warnings } = simulate(scene);
  const truth = people.flatMap((person, i) => trueAnnotations(scene, person, i));
  const trial = await createTrial(
    workspace,
    async (dir) => {
      await runJob("demo", "storeScene", { dir, scene }, task);
      return {
        ...details,
        simulated: true,
        origin: { format: "Simulated scene", files: [], facts: { seed: scene.seed }, warnings },
      };
    },
    ({ id }) =>
      addAnnotations(workspace, id, truth, { author: "Simulator", summary: "True positions, postures and apneas" }),
  );
  emit("changed", "trials");
  return trial;
}

/** The simulator knows no left from right. */
const POSTURE_LABELS = { back: "supine", side: "left" } as const;

function trueAnnotations({ people, durationS }: Scene, person: SimulatedPerson, index: number): Annotation[] {
  const participant = participantCode(index);
  const { rangeM, azimuthDeg, moves } = people[index];
  const positions = [{ rangeM, azimuthDeg, startS: 0, durationS: 0 }, ...moves].map(
    ({ rangeM, azimuthDeg, startS, durationS }): Annotation => {
      return { kind: "position", participant, rangeM, azimuthDeg, timeS: startS + durationS };
    },
  );
  const labelled = (label: string, { startS, endS }: Span): Annotation => {
    return { kind: "span", label, participant, leftOut: false, text: "", startS, endS };
  };
  const present = { startS: Math.max(0, person.present.startS), endS: Math.min(durationS, person.present.endS) };
  const turns = moves.map(({ startS, durationS }) => ({ startS, endS: startS + durationS }));
  const postures = subtractSpans([present], turns).flatMap((span) => {
    const posture = person.postureAt((span.startS + span.endS) / 2);
    return posture === "seated" ? [] : labelled(POSTURE_LABELS[posture], span);
  });
  return [...positions, ...postures, ...person.apneas(durationS).map((span) => labelled("apnea", span))];
}
