import { writeFileSync } from "node:fs";
import { join } from "node:path";

/** The belts were started this long after their radars. */
export const BELT_OFFSET_S = 7.3;

export const unevenBreathing = (timeS: number) =>
  3 * Math.sin(1.5 * timeS + 2 * Math.sin(timeS / 4.3) + timeS ** 2 / 300);

/** It fits itself once a breath, so no offset is sure. */
export const steadyBreathing = (timeS: number) => 3 * Math.sin(1.5 * timeS);

/** A minute of a chest signal, and a belt that has no clock. */
export function writeChestAndBelt(dir: string, chestAt: (timeS: number) => number) {
  const write = (name: string, lengthS: number, fromS: number) => {
    const rows = Array.from({ length: 20 * lengthS }, (_, n) => `${n / 20},${chestAt(fromS + n / 20)}`);
    writeFileSync(join(dir, `${name}.csv`), [`time_s,${name}`, ...rows].join("\n"));
    return join(dir, `${name}.csv`);
  };
  return { chest: write("phase", 60, 0), belt: write("respiration", 50, BELT_OFFSET_S) };
}
