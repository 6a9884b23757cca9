import {
  type ComplexVector,
  addScaled,
  combine,
  conjugate,
  correlate,
  energy,
  inner,
  scaled,
  transposed,
} from "../../dsp/complex.ts";
import { eigen, gram } from "../../dsp/hermitian.ts";

const MOST_ITERATIONS = 200;

/**
 * Novey and Adalı's FastICA for sources that are not circular, with G(u) = u² / 2 and symmetric decorrelation.
 * A chest that turns through a short arc is nearly a line, which the circular algorithm cannot separate.
 * The channels must be orthonormal. Returns orthonormal weights, one set for each source, for `combine`.
 */
export function complexIca(channels: readonly ComplexVector[]): ComplexVector[] {
  const count = channels[0].length / 2;
  const white = channels.map((channel) => scaled(channel, Math.sqrt(count)));
  const pseudoCovariance = channels.map((channel) => correlate(channels, conjugate(channel)));
  // The start is the channels themselves, tilted a little so that it cannot lie on a saddle.
  let weights = decorrelated(
    channels.map((_, i) =>
      new Float64Array(2 * channels.length).map((_, k) => (k === 2 * i ? 1 : 0.1 * Math.sin(1 + k + 7 * i))),
    ),
  );
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const next = decorrelated(
      weights.map((w) => {
        const y = combine(white, w);
        const cubed = y.map((part, i) => part * (y[i & ~1] ** 2 + y[i | 1] ** 2));
        const step = scaled(correlate(white, cubed), -1 / count);
        const [re, im] = inner(conjugate(y), y);
        addScaled(step, w, 2, 0);
        addScaled(step, combine(pseudoCovariance, w), re / count, im / count);
        return step;
      }),
    );
    const settled = next.every((w, i) => energy(inner(w, weights[i])) > 1 - 1e-9);
    weights = next;
    if (settled) break;
  }
  return weights;
}

/** The orthonormal vectors nearest to these: (WWᴴ)^(−1/2)·W. */
function decorrelated(vectors: ComplexVector[]): ComplexVector[] {
  const pairs = eigen(gram(vectors));
  const units = pairs.map(({ value, vector }) =>
    scaled(combine(vectors, vector), 1 / Math.sqrt(Math.max(value, 1e-30))),
  );
  return transposed(pairs.map(({ vector }) => vector)).map((row) => combine(units, conjugate(row)));
}
