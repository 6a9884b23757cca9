import { mean } from "../../dsp/statistics.ts";

/** The mean of the values that came in the last `spanS` seconds, the newest always among them. */
export function recentMean(spanS: number): (timeS: number, value: number) => number {
  const timesS: number[] = [];
  const values: number[] = [];
  return (timeS, value) => {
    while (timesS.length > 0 && timeS - timesS[0] >= spanS - 1e-6) {
      timesS.shift();
      values.shift();
    }
    timesS.push(timeS);
    values.push(value);
    return mean(values);
  };
}
