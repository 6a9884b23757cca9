import { energy } from "../../dsp/complex.ts";
import { movingMean } from "../../dsp/smooth.ts";
import { RATES_BPM } from "./heart-track.ts";
import type { Review } from "./review.ts";
import { steps } from "./stretch.ts";

const BREATH_HARMONICS = 10;
/** The first two lie below the heart or dwarf it, and always go. */
const SURE_HARMONICS = 2;
/** A higher one must repeat from breath to breath, by this F ratio. Fitting one that is not there eats the heart. */
const LEAST_REPEAT_RATIO = 4;
/** Breathing's harmonics die away. What exceeds this share of the larger of the two before it is the heart, and stays. */
const SLOWEST_DECAY = 0.9;
/** With fewer breaths, what repeats cannot be told from what does not. */
const FEWEST_BREATHS = 4;
/** A heart keeps step if it slips by less than this many beats a breath, and repeats far more surely than by chance. */
const LOCKED_BEATS = 0.15;
const LOCKED_REPEAT_RATIO = 4 * LEAST_REPEAT_RATIO;

/** A complex signal. */
interface Phasors {
  re: Float64Array;
  im: Float64Array;
}

/** The chest's speed, less whatever repeats with every breath: its harmonics can be larger than the heartbeat. */
export function speedWithoutBreathing(review: Review): Float64Array {
  const speed = steps(review.phaseRad);
  if (review.breaths.length < FEWEST_BREATHS) return speed;
  const { marks, period } = breathMarks(review);
  const { size, turn } = fundamental(speed, marks, period);
  // Harmonic k is taken to be size × turn^k, times one complex number.
  const harmonic = { re: size, im: new Float64Array(size.length) };
  const norm = energy(size) / 2;
  const sizes = [Infinity, Infinity];
  // A harmonic that outgrows the one before may be the heart in step with the breathing. Its own second harmonic tells.
  let suspect: { k: number; taken: Float64Array } | null = null;
  for (let k = 1; k <= BREATH_HARMONICS && k < period / 2; k++) {
    const allowed = SLOWEST_DECAY * Math.max(sizes.at(-1)!, sizes.at(-2)!);
    if (allowed === 0 && !suspect) break;
    multiply(harmonic, turn);
    const { re, im, repeatRatio } = project(speed, harmonic, period);
    const found = Math.hypot(re, im);
    const believed =
      k <= SURE_HARMONICS ? found : found * Math.max(0, 1 - (LEAST_REPEAT_RATIO / repeatRatio) ** 2) || 0;
    if (suspect && k === 2 * suspect.k && believed > 2 * allowed) return restored(speed, suspect.taken);
    const gain = Math.min(believed, allowed) / found / norm || 0;
    const taken = new Float64Array(speed.length);
    for (let n = 0; n < speed.length; n++) speed[n] -= taken[n] = gain * (re * harmonic.re[n] + im * harmonic.im[n]);
    if (k > SURE_HARMONICS && believed > sizes.at(-1)!) suspect ??= { k, taken };
    sizes.push(Math.min(believed, allowed));
  }
  return speed;
}

/**
 * Whether a rate may be an overtone of a heart that keeps step with the breathing, as a phantom's can. That heart's own
 * line went with the breathing's harmonics, and nothing tells the two apart but an overtone of the rate's own.
 */
export function mayBeOvertone(review: Review, bpm: number): boolean {
  if (review.breaths.length < FEWEST_BREATHS) return false;
  const { marks, period } = breathMarks(review);
  const beatsABreath = (bpm * period) / (60 * review.rateHz);
  const k = Math.round(beatsABreath);
  const roots = [2, 3]
    .filter((n) => k % n === 0 && k / n > SURE_HARMONICS && bpm / n >= RATES_BPM[0])
    .map((n) => k / n);
  if (roots.length === 0 || Math.abs(beatsABreath - k) > LOCKED_BEATS) return false;
  const speed = steps(review.phaseRad);
  const { size, turn } = fundamental(speed, marks, period);
  const harmonic = { re: size, im: new Float64Array(size.length) };
  const lines = [0];
  while (lines.length <= 2 * k) {
    multiply(harmonic, turn);
    const { re, im, repeatRatio } = project(speed, harmonic, period);
    lines.push(lines.length < period / 2 && repeatRatio > LOCKED_REPEAT_RATIO ? Math.hypot(re, im) : 0);
  }
  return lines[2 * k] < lines[k] / 2 && roots.some((root) => lines[root] > lines[k] / 2);
}

/** Where the breaths fall and how long they last, in samples. */
function breathMarks({ breaths, startS, rateHz }: Review): { marks: number[]; period: number } {
  const marks = breaths.map(({ timeS }) => (timeS - startS) * rateHz);
  return { marks, period: (marks.at(-1)! - marks[0]) / (marks.length - 1) };
}

function restored(speed: Float64Array, taken: Float64Array): Float64Array {
  for (let n = 0; n < speed.length; n++) speed[n] += taken[n];
  return speed;
}

/** The size and the phase of the breathing, demodulated about a phase that turns once from each mark to the next. */
function fundamental(speed: Float64Array, marks: number[], period: number): { size: Float64Array; turn: Phasors } {
  const [size, cos, sin, alongCos, alongSin] = Array.from({ length: 5 }, () => new Float64Array(speed.length));
  for (let n = 0, i = 0; n < speed.length; n++) {
    while (i < marks.length - 2 && marks[i + 1] < n) i++;
    const rad = (2 * Math.PI * (n - marks[i])) / (marks[i + 1] - marks[i]);
    cos[n] = Math.cos(rad);
    sin[n] = Math.sin(rad);
    alongCos[n] = speed[n] * cos[n];
    alongSin[n] = -speed[n] * sin[n];
  }
  // A mean over exactly one breath is blind to every other harmonic.
  const reach = (period - 1) / 2;
  const [re, im] = [alongCos, alongSin].map((each) => movingMean(movingMean(each, reach), reach));
  for (let n = 0; n < speed.length; n++) {
    size[n] = Math.sqrt(re[n] * re[n] + im[n] * im[n]);
    re[n] = re[n] / size[n] || 0;
    im[n] = im[n] / size[n] || 0;
  }
  multiply({ re, im }, { re: cos, im: sin });
  return { size, turn: { re, im } };
}

function multiply({ re, im }: Phasors, factor: Phasors): void {
  for (let n = 0; n < re.length; n++) {
    const product = re[n] * factor.re[n] - im[n] * factor.im[n];
    im[n] = re[n] * factor.im[n] + im[n] * factor.re[n];
    re[n] = product;
  }
}

/** How much of a harmonic the speed holds, and the power of that over its scatter from breath to breath. */
function project(speed: Float64Array, harmonic: Phasors, period: number): Record<"re" | "im" | "repeatRatio", number> {
  const count = speed.length / period;
  let [re, im, squares] = [0, 0, 0];
  for (let from = 0; from < speed.length; from += period) {
    let [breathRe, breathIm] = [0, 0];
    for (let n = Math.ceil(from); n < Math.min(speed.length, from + period); n++) {
      breathRe += speed[n] * harmonic.re[n];
      breathIm += speed[n] * harmonic.im[n];
    }
    re += breathRe;
    im += breathIm;
    squares += breathRe ** 2 + breathIm ** 2;
  }
  const steady = (re * re + im * im) / count;
  return { re, im, repeatRatio: (steady * (count - 1)) / Math.max(0, squares - steady) };
}
