import { toCartesianM, toPolar, type PlanPoint } from "../../radar/radar.ts";
import { type Peak, onePerBody } from "../space/peaks.ts";

const MOST_STEPS = 50;

/**
 * The centres of mass of the points' clusters, strongest first, by mean shift with a flat kernel on the floor plan.
 * Centres are at least `spacingM` apart, and each one's power is that of the points under its kernel.
 */
export function meanShift(points: readonly Peak[], spacingM: number): Peak[] {
  const plan = points
    .toSorted((a, b) => b.power - a.power)
    .map((point) => ({ ...toCartesianM(point), power: point.power }));
  const within = (a: PlanPoint, b: PlanPoint, reachM: number): boolean =>
    (a.xM - b.xM) ** 2 + (a.yM - b.yM) ** 2 < reachM ** 2;
  const seeds: typeof plan = [];
  for (const point of plan) if (!seeds.some((seed) => within(seed, point, spacingM / 4))) seeds.push(point);

  const modes = seeds.map((seed) => {
    let centre = seed;
    for (let step = 0; step < MOST_STEPS; step++) {
      const next = { xM: 0, yM: 0, power: 0 };
      for (const point of plan) {
        if (!within(point, centre, spacingM / 2)) continue;
        next.power += point.power;
        next.xM += ((point.xM - next.xM) * point.power) / next.power;
        next.yM += ((point.yM - next.yM) * point.power) / next.power;
      }
      const settled = within(next, centre, 1e-3);
      centre = next;
      if (settled) break;
    }
    return { ...toPolar(centre), power: centre.power };
  });
  return onePerBody(modes, spacingM);
}
