const NEIGHBOURS = 4;

/** For each interval between events, the median of it and its neighbours. */
export function usualIntervalsS(eventsS: readonly number[]): number[] {
  const intervalsS = eventsS.slice(1).map((timeS, i) => timeS - eventsS[i]);
  // A night has 30,000 beats and this runs on every edit, so one buffer serves all the medians.
  const ordered = new Float64Array(2 * NEIGHBOURS + 1);
  return intervalsS.map((_, i) => {
    const from = Math.max(0, i - NEIGHBOURS);
    const count = Math.min(intervalsS.length, i + NEIGHBOURS + 1) - from;
    for (let k = 0; k < count; k++) {
      let place = k;
      for (; place > 0 && ordered[place - 1] > intervalsS[from + k]; place--) ordered[place] = ordered[place - 1];
      ordered[place] = intervalsS[from + k];
    }
    return ordered[count >> 1];
  });
}
