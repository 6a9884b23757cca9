import { postureScores } from "#core/evaluate/posture-scores.ts";
import { trainClassifier } from "#core/posture/training.ts";
import { bedroom, watchBedroom } from "../../test/support/sleepers.ts";
import type { MarshPerson } from "../support/marsh.ts";
import { percent, printTable } from "../support/tables.ts";

const [BEDROOMS, DURATION_S] = [21, 40];
/** The weakest and strongest echo of a body. How much real ones differ is not known, so two spreads are tried. */
const STRENGTHS = [
  [0.35, 0.7],
  [0.15, 1],
];

export function sleepPosition(people: MarshPerson[]): void {
  const rows = STRENGTHS.map((strengths) => {
    const sleepers = Array.from({ length: BEDROOMS }, (_, room) => {
      const scene = bedroom(1000 + room, { durationS: DURATION_S, strengths });
      scene.people.forEach((person, i) => {
        const count = 2 * room + i;
        person.recording = people[count % people.length].recording(
          DURATION_S * Math.floor(count / people.length),
          DURATION_S,
        );
      });
      return watchBedroom(scene);
    }).flat();
    const labelled = sleepers.flatMap((sleeper) => sleeper.labelled);
    const { unseen } = trainClassifier(labelled);
    const { seconds, accuracy } = postureScores(unseen.map((each) => each.seconds))!;
    return [
      strengths.join(" to "),
      `${unseen.length} of ${sleepers.length}`,
      percent(labelled.length / (sleepers.length * DURATION_S)),
      percent(seconds.back.back / (seconds.back.back + seconds.back.side)),
      percent(seconds.side.side / (seconds.side.back + seconds.side.side)),
      percent(accuracy),
    ];
  });
  printTable(
    "Alizadeh et al., Figure 3e: sleep position, second by second, on participants that the model has not seen.",
    ["Strength of echo", "Found", "Time judged", "Back right", "Side right", "Both"],
    rows,
  );
}
