import { movingMean } from "../../dsp/smooth.ts";
import { type Span, SHORTEST_APNEA_S } from "../../signal.ts";

/** A mean over a second all but cancels the heartbeat, and keeps breathing. */
const SMOOTHING_S = 1;

/** One data block, on its best antenna. */
export interface Block {
  endS: number;
  sampleRateHz: number;
  gradient: Float64Array;
  /** The amplitude of the strongest tone in the heart's range. */
  heartAmplitude: number;
  /** ξ of (40). */
  apnea: boolean;
}

/**
 * The flag of (40) rises only once most of a block is still, some 15 s late. This looks inside flagged blocks for when
 * the chest stopped and started, by the flag's own measure: the chest is still while breathing moves it less than the heart does.
 */
export function apneaSpans(found: (span: Span) => void): { push(block: Block): void; finish(): void } {
  let open: Span | undefined;

  function finish(): void {
    if (open && open.endS - open.startS >= SHORTEST_APNEA_S) found(open);
    open = undefined;
  }

  function push(block: Block): void {
    if (!open && !block.apnea) return;
    const still = longestStill(block);
    if (open && still.startS < open.endS && still.endS > open.startS) open.endS = Math.max(open.endS, still.endS);
    else if (block.apnea && !(open && still.endS <= open.startS)) {
      finish();
      open = still;
    } else if (open && open.endS < block.endS - block.gradient.length / block.sampleRateHz) finish();
  }

  return { push, finish };
}

function longestStill({ endS, sampleRateHz, gradient, heartAmplitude }: Block): Span {
  const breathing = movingMean(gradient, (SMOOTHING_S * sampleRateHz) / 2);
  let [from, bestFrom, bestTo] = [0, 0, 0];
  for (let n = 0; n < breathing.length; n++) {
    if (Math.abs(breathing[n]) > heartAmplitude) from = n + 1;
    else if (n + 1 - from > bestTo - bestFrom) [bestFrom, bestTo] = [from, n + 1];
  }
  const timeS = (n: number): number => Math.max(0, endS - (breathing.length - n) / sampleRateHz);
  return { startS: timeS(bestFrom), endS: timeS(bestTo) };
}
