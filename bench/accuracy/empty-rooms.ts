import type { Person } from "#core/pipeline/analysis.ts";
import { analyzeRadar } from "#core/pipeline/analyze.ts";
import { printTable } from "../support/tables.ts";
import { ROOM_S, roomBuilder } from "./rooms.ts";
import { type Options, WINDOW_S } from "./scoring.ts";

const ROOMS = 3600 / ROOM_S;
/** In this many of the rooms, the estimators are also aimed at each fan and at a bare place. */
const AIMED_ROOMS = 6;

export function emptyRooms({ estimators, seed }: Options): void {
  const [found, aimedAt]: Person[][] = [[], []];
  for (let index = 0; index < ROOMS; index++) {
    const builder = roomBuilder(1000 * seed + 500 + index);
    // At 20 frames a second, the first fan looks like breathing or like a heart, by turns.
    const aliasHz = index % 2 === 0 ? builder.between(0.15, 0.6) : builder.between(0.8, 2);
    const fans = [20 + aliasHz, builder.between(5, 60)].map((vibrationHz) => ({
      ...builder.place(),
      strength: builder.between(0.3, 1),
      vibrationHz,
      vibrationMm: builder.between(0.05, 0.8),
    }));
    const room = builder.render({ fans });
    const request = { estimators, windowS: WINDOW_S };
    found.push(...analyzeRadar(room, request).people);
    if (index < AIMED_ROOMS) aimedAt.push(...analyzeRadar(room, { ...request, at: [...fans, builder.place()] }).people);
  }
  const rows = estimators.map((estimator) => {
    const rates = (people: Person[]): (number | null)[] =>
      people.flatMap(({ estimates }) => [...estimates[estimator].rrBpm, ...estimates[estimator].hrBpm]);
    const given = (people: Person[]): number => rates(people).filter((bpm) => bpm !== null).length;
    return [estimator, given(found), `${given(aimedAt)} of ${rates(aimedAt).length}`];
  });
  printTable(
    `An hour of empty rooms with fans (simulated). Target: no person, no rate.\nThe auto localizer found ${found.length} people.`,
    ["Estimator", "Rates given", "Rates given when aimed at a fan or at nothing"],
    rows,
  );
}
