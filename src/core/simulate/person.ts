import { clamp } from "../dsp/statistics.ts";
import { toCartesianM, type PlanPoint } from "../radar/radar.ts";
import type { Span } from "../signal.ts";
import { randomFor, seedFor, wander } from "./chance.ts";
import { type ChestMotion, chestMotion } from "./chest-motion.ts";
import { type Place, type Posture, POSTURES, type ScenePerson } from "./scene.ts";
import { POINT_CHEST, type Scatterer, torso } from "./torso.ts";

/** The truth about one person of a scene. */
export interface SimulatedPerson extends ChestMotion {
  /** From settling in to getting up; the ends are infinite for someone who is there all along. */
  present: Span;
  /** Fidgets, moves, and walking in and out. */
  motion: Span[];
  /** Null while they are out of the room. */
  positionAt(timeS: number): Place | null;
  postureAt(timeS: number): Posture;
  /** Sway and fidgets, positive towards the radar. */
  bodyMm(timeS: number): number;
  /** Their bright spots at this moment, on the floor plan. */
  spotsAt(timeS: number): Spot[];
}

export interface Spot extends PlanPoint {
  /** Its motion towards the radars. */
  towardsM: number;
  amplitude: number;
}

/** People walk in from this far behind their place, and out the same way. */
const WALK_M = 1.5;
const WALK_S = 3;

const ease = (share: number): number => Math.sin((Math.PI / 2) * clamp(share, 0, 1)) ** 2;

export function simulatePerson(person: ScenePerson, seed: number): SimulatedPerson {
  const chest = chestMotion(person, seedFor(seed, 0));
  const present = { startS: person.arrivesS ?? -Infinity, endS: person.leavesS ?? Infinity };
  const moves = person.moves.toSorted((a, b) => a.startS - b.startS);
  const bodyMm = bodyMotion(person, seedFor(seed, 1));
  const torsos = Object.fromEntries(
    POSTURES.map((posture) => [posture, person.extended ? torso(posture, seedFor(seed, 2)) : POINT_CHEST]),
  ) as Record<Posture, readonly Scatterer[]>;

  /** 0 in their place, 1 out of the room. */
  const awayShare = (timeS: number): number => ease(Math.max(present.startS - timeS, timeS - present.endS) / WALK_S);

  function positionAt(timeS: number): Place | null {
    const away = awayShare(timeS);
    if (away === 1) return null;
    let { rangeM, azimuthDeg } = person;
    for (const move of moves) {
      const share = ease((timeS - move.startS) / move.durationS);
      rangeM += share * (move.rangeM - rangeM);
      azimuthDeg += share * (move.azimuthDeg - azimuthDeg);
    }
    return { rangeM: rangeM + away * WALK_M, azimuthDeg };
  }

  const postureAt = (timeS: number): Posture =>
    moves.findLast((move) => move.posture && timeS >= move.startS + move.durationS / 2)?.posture ?? person.posture;

  function spotsAt(timeS: number): Spot[] {
    const place = positionAt(timeS);
    if (!place) return [];
    const { xM, yM } = toCartesianM(place);
    const [sin, cos] = [xM / place.rangeM, yM / place.rangeM];
    const [breathMm, beatMm, wholeMm] = [chest.breathMm(timeS), chest.beatMm(timeS), bodyMm(timeS)];
    const strength = person.strength * (1 - awayShare(timeS));
    return torsos[postureAt(timeS)].map(({ acrossM, depthM, amplitude, breathShare, beatShare }) => ({
      xM: xM + depthM * sin + acrossM * cos,
      yM: yM + depthM * cos - acrossM * sin,
      towardsM: (breathShare * breathMm + beatShare * beatMm + wholeMm) / 1000,
      amplitude: strength * amplitude,
    }));
  }

  const motion = [
    ...[...person.fidgets, ...moves].map(({ startS, durationS }) => ({ startS, endS: startS + durationS })),
    { startS: present.startS - WALK_S, endS: present.startS },
    { startS: present.endS, endS: present.endS + WALK_S },
  ]
    .filter(({ startS }) => Number.isFinite(startS))
    .sort((a, b) => a.startS - b.startS);

  return { ...chest, present, motion, positionAt, postureAt, bodyMm, spotsAt };
}

/** Slow sway, and fidgets: a lurch with a wobble on it, after which the body settles a little off its old place. */
function bodyMotion({ swayMm, fidgets }: ScenePerson, seed: number): (timeS: number) => number {
  const sway = wander(randomFor(seed, 0), 0.005, 0.05);
  const wobble = wander(randomFor(seed, 1), 0.5, 2.5);
  const directions = fidgets.map((_, i) => (randomFor(seed, 2, i).uniform() < 0.5 ? -1 : 1));
  return (timeS) =>
    fidgets.reduce(
      (totalMm, { startS, durationS, sizeMm }, i) => {
        const share = clamp((timeS - startS) / durationS, 0, 1);
        const lurch = share > 0 && share < 1 ? Math.sin(Math.PI * share) ** 2 * (0.85 + 0.5 * wobble(timeS)) : 0;
        return totalMm + directions[i] * sizeMm * (lurch + 0.3 * ease(share));
      },
      swayMm * sway(timeS),
    );
}
