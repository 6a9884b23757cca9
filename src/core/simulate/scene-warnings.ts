import { type Radar, farthestRangeM } from "../radar/radar.ts";
import { COUNTS_PER_STRENGTH, FULL_SCALE_COUNTS } from "./receiver.ts";
import type { Scene } from "./scene.ts";

/** What a scene asks for that these radars will not show. */
export function sceneWarnings(scene: Scene, radars: readonly Radar[]): string[] {
  const farthestM = farthestRangeM(radars[0]);
  const antennas = radars.reduce((count, radar) => count + radar.antennas.length, 0);
  const lists = { Person: scene.people, Reflector: scene.clutter, Fan: scene.fans };
  const strength = Object.values(lists)
    .flat()
    .reduce((total, reflector) => total + reflector.strength, 0);
  const mostStrength = Math.floor(FULL_SCALE_COUNTS / COUNTS_PER_STRENGTH);

  const unseen = Object.entries(lists).flatMap(([kind, list]) =>
    list.flatMap(({ rangeM }, i) =>
      rangeM < farthestM
        ? []
        : `${kind} ${i + 1} is at ${rangeM} m, and this radar sees only to ${farthestM.toFixed(1)} m.`,
    ),
  );
  const idleFades = scene.fades
    .filter(({ antenna }) => antenna > antennas)
    .map(({ antenna }) => `The fade of antenna ${antenna} does nothing: the last antenna is ${antennas}.`);
  const clipping =
    strength > mostStrength
      ? [`The strengths add up to ${strength.toFixed(1)}, and 16-bit samples clip above ${mostStrength}.`]
      : [];
  return [...unseen, ...idleFades, ...clipping];
}
