import type { ChestEcho } from "../chest.ts";

/** The localizer's one best signal, as [re, im]. Where the input held only a phase, its amplitude is 1. */
export function complexOf({ iq, phaseRad }: ChestEcho): ArrayLike<number> {
  return iq ?? [Math.cos(phaseRad), Math.sin(phaseRad)];
}
