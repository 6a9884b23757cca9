import { nearestIndex } from "../dsp/spans.ts";
import { median } from "../dsp/statistics.ts";
import type { Rates } from "./scores.ts";

/** Times closer than this are the same time, written twice. */
const SAME_TIME_S = 1e-6;

/** The usual distance between ascending times, whatever gaps and repeats they have. 0 for a single time. */
function usualStepS(timeS: ArrayLike<number>): number {
  const forward: number[] = [];
  for (let i = 1; i < timeS.length; i++)
    if (timeS[i] - timeS[i - 1] > SAME_TIME_S) forward.push(timeS[i] - timeS[i - 1]);
  return forward.length > 0 ? median(forward) : 0;
}

/**
 * For each wanted time, the index of the nearest of the ascending `timeS` within half their step, else −1.
 * Of two that are equally near it takes the earlier.
 */
export function nearestIndices(
  wantedS: ArrayLike<number>,
  timeS: ArrayLike<number>,
  leastStepS: number = 0,
): Int32Array {
  const reachS = Math.max(leastStepS, usualStepS(timeS)) / 2 + SAME_TIME_S;
  return new Int32Array(wantedS.length).map((_, i) => {
    // Most methods report at the very times that are scored.
    if (timeS[i] === wantedS[i] && timeS[i - 1] !== wantedS[i]) return i;
    const index = nearestIndex(timeS, wantedS[i]);
    return index >= 0 && Math.abs(timeS[index] - wantedS[i]) <= reachS ? index : -1;
  });
}

/** The estimate that pairs with each wanted time; NaN where none does, or where it was withheld. */
export function estimatesAt(wantedS: ArrayLike<number>, timeS: readonly number[], bpm: Rates): Float64Array {
  return Float64Array.from(nearestIndices(wantedS, timeS), (index) => (index < 0 ? NaN : (bpm[index] ?? NaN)));
}

/** A table with its rows sorted by time, as pairing needs them. */
export function inTimeOrder<Table extends { timeS: number[]; rrBpm?: Rates; hrBpm?: Rates }>(table: Table): Table {
  const { timeS, rrBpm, hrBpm } = table;
  const rows = [...timeS.keys()].sort((a, b) => timeS[a] - timeS[b]);
  const sorted = (column: Rates | undefined): Rates | undefined => column && rows.map((row) => column[row]);
  return { ...table, timeS: sorted(timeS), rrBpm: sorted(rrBpm), hrBpm: sorted(hrBpm) };
}
