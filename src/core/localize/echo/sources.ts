import { fitCircle } from "../../dsp/circle.ts";
import {
  type ComplexVector,
  addScaled,
  combine,
  energy,
  inner,
  orthonormal,
  outside,
  scaled,
  withoutMeans,
} from "../../dsp/complex.ts";
import { eigen, gram, leastSquares } from "../../dsp/hermitian.ts";
import { type AntennaRow, beamPowers, onRow } from "../space/antenna-row.ts";
import type { RangeCube } from "../space/range-cube.ts";
import { type Motion, apartness, motionOf } from "./motion.ts";

/** One moving thing in a range bin. */
export interface Source {
  /** Its echo over slow time, without the mean and with unit energy. */
  echo: ComplexVector;
  motion: Motion;
  /** How that echo shows on each antenna. No calibration is assumed. */
  signature: ComplexVector;
}

const MOST_SOURCES = 4;
/** A component is signal when it is this many times the noise. Noise alone reaches about 2. */
const ABOVE_NOISE = 5;
/** A chest is not one point, and leaves components of its own up to about 25 dB below its main one. */
const WEAKEST_SHARE = 0.003;
const ROUNDS = 8;

/**
 * Separates what moves in one range bin. The antennas' covariance gives the space that the echoes span.
 * Within it, the echo of a single reflector is the mix that stays on a circle.
 */
export function sourcesAt(
  cube: RangeCube,
  bin: number,
  row: AntennaRow,
  noisePower: number,
): { sources: Source[]; span: ComplexVector[] } {
  const channels = withoutMeans(cube.at(bin));
  const pairs = eigen(gram(channels));
  const floor = Math.max(ABOVE_NOISE * noisePower * cube.frameIndices.length, WEAKEST_SHARE * pairs[0].value);
  const strong = pairs.filter(({ value }) => value > floor).slice(0, MOST_SOURCES);
  const span = strong.map(({ value, vector }) => combine(channels, scaled(vector, 1 / Math.sqrt(value))));
  const found: Omit<Source, "signature">[] = [];

  const pursue = (start: ComplexVector): void => {
    const echo = roundest(span, start);
    const motion = motionOf(echo, cube);
    if (found.every((other) => !alike(echo, other.echo) || apartness(motion, other.motion) > 1))
      found.push({ echo, motion });
  };
  if (span.length > 1) {
    const vectors = strong.map(({ vector }) => vector);
    nulledBeams(row, vectors, channels).forEach(pursue);
  }
  // Uncalibrated antennas mislead those beams, so whatever they left out is tried as well.
  for (let tries = found.length; tries < span.length; tries++) {
    const known = orthonormal(found.map(({ echo }) => echo));
    const rests = span.map((unit, i) => scaled(outside(known, unit), Math.sqrt(strong[i].value)));
    pursue(rests.reduce((a, b) => (energy(a) >= energy(b) ? a : b)));
  }
  return { span, sources: withSignatures(found, channels) };
}

function alike(a: ComplexVector, b: ComplexVector): boolean {
  return energy(inner(a, b)) > 0.5;
}

/** A beam at each of MUSIC's directions, with nulls at the others. It parts even people who breathe in step. */
function nulledBeams(row: AntennaRow, vectors: ComplexVector[], channels: ComplexVector[]): ComplexVector[] {
  const basis = orthonormal(vectors.slice(0, row.indices.length - 1).map((vector) => onRow(row, vector)));
  const fit = beamPowers(row, basis);
  const beams = [...fit.keys()]
    .filter((p) => fit[p] > fit[p - 1] && fit[p] >= fit[p + 1])
    .sort((p, q) => fit[q] - fit[p])
    .slice(0, basis.length)
    .map((p) => row.beams[p]);
  const rowChannels = row.indices.map((index) => channels[index]);
  return beams.map((beam) => combine(rowChannels, outside(orthonormal(beams.filter((other) => other !== beam)), beam)));
}

/** The constant-modulus iteration, with a free centre: onto the circle, back into the span, and again. */
function roundest(span: readonly ComplexVector[], start: ComplexVector): ComplexVector {
  let echo = within(span, start);
  for (let round = 0; round < ROUNDS && span.length > 1; round++) {
    const circle = fitCircle(echo);
    if (!circle) break;
    const next = within(span, onCircle(echo, circle.centre));
    const settled = energy(inner(next, echo)) > 1 - 1e-6;
    echo = next;
    if (settled) break;
  }
  return echo;
}

/** Each point moved to the unit circle about `centre`. */
export function onCircle(series: ComplexVector, centre: readonly [number, number]): ComplexVector {
  const result = new Float64Array(series.length);
  for (let i = 0; i < series.length; i += 2) {
    const re = series[i] - centre[0];
    const im = series[i + 1] - centre[1];
    const size = Math.sqrt(re * re + im * im) || 1;
    result[i] = re / size;
    result[i + 1] = im / size;
  }
  return result;
}

function within(span: readonly ComplexVector[], series: ComplexVector): ComplexVector {
  const result = new Float64Array(series.length);
  for (const unit of span) addScaled(result, unit, ...inner(series, unit));
  return scaled(result, 1 / (Math.sqrt(energy(result)) || 1));
}

/** Fits all the echoes at once, so that one that resembles another does not borrow its direction. */
function withSignatures(found: Omit<Source, "signature">[], channels: ComplexVector[]): Source[] {
  const fit = leastSquares(
    found.map(({ echo }) => echo),
    1e-4,
  );
  const shares = channels.map(fit);
  return found
    .map((source, i) => ({
      ...source,
      signature: Float64Array.from(shares.flatMap((share) => [share[2 * i], -share[2 * i + 1]])),
    }))
    .sort((a, b) => energy(b.signature) - energy(a.signature));
}
