import { clamp } from "../../dsp/statistics.ts";
import { BODY_M, type Peak } from "../space/peaks.ts";
import { type Motion, apartness } from "./motion.ts";
import type { Verdict } from "./verdict.ts";

export interface Echo {
  power: number;
  motion: Motion;
  verdict: Verdict;
}

/** A wall can make a ghost stronger than the direct path, but an echo this much weaker is only leakage. */
export const WEAKEST_DIRECT_SHARE = 0.02;

/**
 * How clearly an echo is not that of `other`; above 1, it is not. A room fills with faint, garbled echoes of a
 * person, so an echo more than 10 dB under theirs must differ the more clearly, the fainter it is.
 */
export function independence(echo: Echo, other: Echo): number {
  // A clean echo differs from a garbled one of the same chest, but not the other way round; two people differ both ways.
  const back = other.verdict === "breathing" ? 2 * apartness(other.motion, echo.motion) : Infinity;
  return Math.min(back, apartness(echo.motion, other.motion) / clamp(other.power / echo.power / 10, 1, 8));
}

/**
 * Echoes that carry the same motion are one person. Every path by way of a wall is longer than the direct one,
 * so the person is the nearest of them. Returns each person's echoes, the direct one first; strongest people first.
 */
export function groupByMotion<P extends Echo & Peak>(peaks: readonly P[]): P[][] {
  const groups: P[][] = [];
  for (const peak of peaks.toSorted((a, b) => b.power - a.power)) {
    const kin = groups.filter(([strongest]) => !(independence(peak, strongest) > 1));
    if (kin.length === 0) groups.push([peak]);
    // An echo too noisy to be told from anyone is nobody's direct path.
    else if (kin.length === 1 && !(apartness(kin[0][0].motion, peak.motion) > 4)) kin[0].push(peak);
  }
  return groups.map((group) => {
    const solid = group.filter(({ power }) => power >= WEAKEST_DIRECT_SHARE * group[0].power);
    const nearestM = Math.min(...solid.map(({ rangeM }) => rangeM));
    const direct = solid.find(({ rangeM }) => rangeM < nearestM + BODY_M / 2)!;
    return [direct, ...group.filter((peak) => peak !== direct)];
  });
}
