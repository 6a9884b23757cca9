import { type Frame, frameLength, type Radar, type Snapshot, toCartesianM, toPolar } from "../radar/radar.ts";
import type { Span } from "../signal.ts";
import { randomFor, seedFor, wander } from "./chance.ts";
import { type SimulatedPerson, simulatePerson, type Spot } from "./person.ts";
import { sceneRadars } from "./radar-presets.ts";
import { type Path, receiver } from "./receiver.ts";
import { sceneWarnings } from "./scene-warnings.ts";
import type { Fan, Reflector, Scene, WallEcho } from "./scene.ts";

export interface Simulation {
  radars: readonly Radar[];
  /** The snapshots in the scene's duration. Later ones can be rendered too. */
  frameCount: number;
  /** In the scene's order. */
  people: SimulatedPerson[];
  warnings: string[];
  /** The snapshot at `index / frameRateHz`: the same whenever, and in whatever order, it is asked for. */
  snapshot(index: number): Snapshot;
  /** Those of the scene's duration, in order. */
  snapshots(): Generator<Snapshot>;
}

/** Renders a scene for its own radars, or for others that share one frame rate. */
export function simulate(scene: Scene, radars: readonly Radar[] = sceneRadars(scene)): Simulation {
  const people = scene.people.map((person, i) => simulatePerson(person, seedFor(scene.seed, 0, i)));
  const fans = scene.fans.map((fan, i) => fanSpot(fan, seedFor(scene.seed, 1, i)));
  const { frameRateHz } = radars[0];
  const frameCount = Math.round(scene.durationS * frameRateHz);

  const renderers = radars.map((radar, r) => {
    const seed = seedFor(scene.seed, 2, r);
    const front = receiver(radar, scene, seed);
    const antennasBefore = radars.slice(0, r).reduce((count, { antennas }) => count + antennas.length, 0);
    const room = new Float64Array(frameLength(radar));
    for (const reflector of scene.clutter) front.addEcho(room, pathTo(stillSpot(reflector), radar));
    const sum = new Float64Array(room.length);

    return (index: number, timeS: number, bodies: Spot[][]): Frame | null => {
      if (scene.outages.some((span) => covers(span, timeS))) return null;
      if (randomFor(seed, 2, index).uniform() < scene.lostFrameShare) return null;
      sum.set(room);
      for (const fan of fans) front.addEcho(sum, pathTo(fan(timeS), radar));
      const gains = radar.antennas.map((_, k) => fadeGain(scene, antennasBefore + k + 1, timeS));
      bodies.forEach((spots, i) => {
        for (const spot of spots) {
          const direct = pathTo(spot, radar);
          front.addEcho(sum, direct, gains);
          for (const echo of scene.people[i].wallEchoes) front.addEcho(sum, byWall(direct, echo, radar), gains);
        }
      });
      return front.digitize(sum, index);
    };
  });

  function snapshot(index: number): Snapshot {
    const timeS = index / frameRateHz;
    const bodies = people.map((person) => person.spotsAt(timeS));
    return renderers.map((render) => render(index, timeS, bodies));
  }

  function* snapshots(): Generator<Snapshot> {
    for (let index = 0; index < frameCount; index++) yield snapshot(index);
  }

  return { radars, frameCount, people, warnings: sceneWarnings(scene, radars), snapshot, snapshots };
}

const covers = ({ startS, endS }: Span, timeS: number): boolean => timeS >= startS && timeS < endS;

function stillSpot(reflector: Reflector): Spot {
  return { ...toCartesianM(reflector), towardsM: 0, amplitude: reflector.strength };
}

/** A motor's speed is never quite steady, so its phase wanders. */
function fanSpot(fan: Fan, seed: number): (timeS: number) => Spot {
  const still = stillSpot(fan);
  const slip = wander(randomFor(seed), 0.005, 0.03);
  return (timeS) => {
    const rad = 2 * Math.PI * fan.vibrationHz * timeS + slip(timeS);
    return { ...still, towardsM: (fan.vibrationMm / 1000) * Math.cos(rad) };
  };
}

function pathTo(spot: Spot, { pose }: Radar): Path {
  const { rangeM, azimuthDeg } = toPolar(spot, pose);
  return { rangeM: rangeM - spot.towardsM, azimuthDeg, amplitude: spot.amplitude };
}

function byWall(direct: Path, { extraRangeM, azimuthDeg, relativeStrength }: WallEcho, { pose }: Radar): Path {
  return {
    rangeM: direct.rangeM + extraRangeM,
    azimuthDeg: azimuthDeg - (pose?.headingDeg ?? 0),
    amplitude: direct.amplitude * relativeStrength,
  };
}

function fadeGain({ fades }: Scene, antenna: number, timeS: number): number {
  const fade = fades.find((candidate) => candidate.antenna === antenna && covers(candidate, timeS));
  return fade ? 10 ** (-fade.depthDb / 20) : 1;
}
