import { MATCH_RADIUS_M } from "#core/evaluate/localization-scores.ts";
import type { Person } from "#core/pipeline/analysis.ts";
import { analyzeRadar } from "#core/pipeline/analyze.ts";
import { distanceM } from "#core/radar/radar.ts";
import type { SimulatedPerson } from "#core/simulate/person.ts";
import { type Vital, VITALS } from "#core/signal.ts";
import { fixed, percent, printTable } from "../support/tables.ts";
import { FREE_BREATHING_S, loadMarsh, type MarshPerson } from "../support/marsh.ts";
import { ROOM_S, roomBuilder } from "./rooms.ts";
import { type Options, type Part, PARTS, scoreWindows, WINDOW_S, windowsOf } from "./scoring.ts";

/** With seven people in a part, each then sits six times: three breathing freely, and three going into the pacing. */
const ROOMS_PER_PART = 14;
const THRESHOLD_BPM = 2;

interface Sitting {
  part: Part;
  truth: SimulatedPerson;
  found: Person | undefined;
}

export async function threePeople({ estimators, parts, seed }: Options): Promise<void> {
  const marsh = await loadMarsh();
  const sittings: Sitting[] = [];
  let reported = 0;
  for (const part of parts) {
    const people = marsh.filter((_, i) => PARTS[i % 2] === part);
    for (let index = 0; index < ROOMS_PER_PART; index++) {
      const room = seatThree(people, index, 1000 * seed + 2 * index + PARTS.indexOf(part));
      const analysis = analyzeRadar(room, { estimators, windowS: WINDOW_S });
      reported += analysis.people.length;
      sittings.push(...room.people.map((truth) => ({ part, truth, found: personAt(truth, analysis.people) })));
    }
  }
  const rows = estimators.map((estimator) => {
    const cell = (vital: Vital, chosen: Sitting[]): string => {
      const windows = chosen.flatMap(({ truth, found }) => {
        const eventsS = vital === "rr" ? truth.breathsS(0, ROOM_S) : truth.beatsS(0, ROOM_S);
        return windowsOf(found?.estimates[estimator], vital, eventsS, ROOM_S);
      });
      const { within, rmse } = scoreWindows(windows, THRESHOLD_BPM);
      return `${percent(within)}; ${fixed(rmse)}`;
    };
    const groups = [sittings, ...parts.map((part) => sittings.filter((sitting) => sitting.part === part))];
    return [estimator, ...groups.flatMap((group) => VITALS.map((vital) => cell(vital, group)))];
  });
  const found = sittings.filter((sitting) => sitting.found).length;
  printTable(
    "Three people in a cluttered room (simulated from MARSH): within 2 bpm; RMSE. " +
      "Targets: breathing 88%; 1.1, heart 90%; 1.3.\n" +
      `The auto localizer found ${found} of ${sittings.length} people, and ${reported - found} who were not there.`,
    ["Estimator", "Breathing", "Heart", ...parts.flatMap((part) => [`Breathing, ${part}`, `Heart, ${part}`])],
    rows,
  );
}

export function seatThree(people: MarshPerson[], index: number, seed: number) {
  const room = roomBuilder(seed);
  const within = (low: number, high: number): number => room.between(low, high);
  return room.render({
    people: [0, 1, 2].map((seat) => {
      const turn = 3 * index + seat;
      const startS = turn % 2 === 0 ? within(0, FREE_BREATHING_S - ROOM_S) : FREE_BREATHING_S - within(0, ROOM_S / 2);
      return {
        ...room.place(),
        strength: within(0.3, 0.6),
        recording: people[turn % people.length].recording(startS, ROOM_S),
        breathMm: within(2, 4),
        beatMm: within(0.08, 0.2),
        swayMm: within(0.3, 1),
        fidgets: [within(5, 55), within(60, 115)].map((atS) => ({ startS: atS, durationS: within(1, 3), sizeMm: 4 })),
      };
    }),
  });
}

/** Whoever the localizer placed nearest to a true person, if near enough. */
function personAt(truth: SimulatedPerson, people: Person[]): Person | undefined {
  const apartM = ({ position }: Person): number => distanceM(position!, truth.positionAt(0)!);
  return people.filter((person) => apartM(person) <= MATCH_RADIUS_M).sort((a, b) => apartM(a) - apartM(b))[0];
}
