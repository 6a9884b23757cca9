import { dot } from "../../dsp/dot.ts";
import type { ChestEcho } from "../chest.ts";
import { complexOf } from "../windowed/complex-echo.ts";
import { SlowedWindow } from "../windowed/slowed-window.ts";
import { phaseGradient } from "./phase-gradient.ts";

export interface GradientWindows {
  windows: SlowedWindow[];
  push(echo: ChestEcho): void;
  /** The share of one window's power that moves with the localizer's signal of this person. */
  personsShare(index: number): number;
}

interface Shape {
  length: number;
  factor: number;
  lag: number;
}

/** The latest block's phase gradient on each of `antennas`, or on the localizer's one signal if that is 0. */
export function gradientWindows(antennas: number, { length, factor, lag }: Shape): GradientWindows {
  const newWindow = (): SlowedWindow => new SlowedWindow(Math.max(factor, length), factor);
  const [beam, beamGradient] = [newWindow(), phaseGradient(1, lag)];
  const [onAntennas, antennaGradients] = [Array.from({ length: antennas }, newWindow), phaseGradient(antennas, lag)];
  const windows = antennas > 0 ? onAntennas : [beam];
  return {
    windows,
    push(echo) {
      beam.push(beamGradient(complexOf(echo))[0]);
      antennaGradients(echo.antennas ?? []).forEach((value, k) => onAntennas[k].push(value));
    },
    personsShare(index) {
      const [own, persons] = [windows[index].toArray(), beam.toArray()];
      return dot(own, persons) ** 2 / (dot(own, own) * dot(persons, persons));
    },
  };
}
