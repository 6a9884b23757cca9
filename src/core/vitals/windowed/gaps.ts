import type { ChestEcho } from "../chest.ts";

/** The echoes of `count` lost frames: the phase runs straight across the gap, and the complex values turn with it. */
export function bridgeGap(before: ChestEcho, after: ChestEcho, count: number): ChestEcho[] {
  return Array.from({ length: count }, (_, i) => {
    const turnRad = ((after.phaseRad - before.phaseRad) * (i + 1)) / (count + 1);
    const [cos, sin] = [Math.cos(turnRad), Math.sin(turnRad)];
    const turned = (values: ArrayLike<number>, k: number): number =>
      k % 2 === 0 ? values[k] * cos - values[k + 1] * sin : values[k] * cos + values[k - 1] * sin;
    const { iq, antennas } = before;
    return {
      phaseRad: before.phaseRad + turnRad,
      ...(iq && { iq: [turned(iq, 0), turned(iq, 1)] as const }),
      ...(antennas && { antennas: antennas.map((_value, k) => turned(antennas, k)) }),
    };
  });
}
