export type Complex = readonly [re: number, im: number];

/** Complex values, interleaved as [re, im]. A matrix is an array of these. */
export type ComplexVector = Float64Array;

/** Σ a·conj(b). */
export function inner(a: ComplexVector, b: ComplexVector): Complex {
  let re = 0;
  let im = 0;
  for (let i = 0; i < a.length; i += 2) {
    re += a[i] * b[i] + a[i + 1] * b[i + 1];
    im += a[i + 1] * b[i] - a[i] * b[i + 1];
  }
  return [re, im];
}

/** Σ |a|². */
export function energy(a: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * a[i];
  return total;
}

/** Adds (re + j·im)·source to `target`. */
export function addScaled(target: ComplexVector, source: ComplexVector, re: number, im: number): void {
  for (let i = 0; i < target.length; i += 2) {
    target[i] += re * source[i] - im * source[i + 1];
    target[i + 1] += re * source[i + 1] + im * source[i];
  }
}

export function scaled(a: ComplexVector, factor: number): ComplexVector {
  const result = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = factor * a[i];
  return result;
}

/** The beamformer wᴴx: Σ conj(weightₖ)·channelₖ. */
export function combine(channels: readonly ComplexVector[], weights: ComplexVector): ComplexVector {
  const result = new Float64Array(channels[0].length);
  channels.forEach((channel, k) => addScaled(result, channel, weights[2 * k], -weights[2 * k + 1]));
  return result;
}

/** The inner product of each channel with `reference`. */
export function correlate(channels: readonly ComplexVector[], reference: ComplexVector): ComplexVector {
  const result = new Float64Array(2 * channels.length);
  for (let k = 0; k < channels.length; k++) {
    const product = inner(channels[k], reference);
    result[2 * k] = product[0];
    result[2 * k + 1] = product[1];
  }
  return result;
}

export function complexMean(a: ComplexVector): Complex {
  let re = 0;
  let im = 0;
  for (let i = 0; i < a.length; i += 2) {
    re += a[i];
    im += a[i + 1];
  }
  return [(2 * re) / a.length, (2 * im) / a.length];
}

export function withoutMean(a: ComplexVector, result: ComplexVector = new Float64Array(a.length)): ComplexVector {
  const [re, im] = complexMean(a);
  for (let i = 0; i < a.length; i += 2) {
    result[i] = a[i] - re;
    result[i + 1] = a[i + 1] - im;
  }
  return result;
}

/** Vectors of zeros in one block of memory, which is several times quicker to get than many. */
export function zeroVectors(count: number, size: number): ComplexVector[] {
  const block = new Float64Array(2 * count * size);
  const vectors = [];
  for (let k = 0; k < count; k++) vectors.push(block.subarray(2 * k * size, 2 * (k + 1) * size));
  return vectors;
}

export function withoutMeans(channels: readonly ComplexVector[]): ComplexVector[] {
  return zeroVectors(channels.length, channels[0].length / 2).map((result, k) => withoutMean(channels[k], result));
}

/** exp(j·rad) of each angle. */
export function phasors(anglesRad: ArrayLike<number>): ComplexVector {
  const result = new Float64Array(2 * anglesRad.length);
  for (let n = 0; n < anglesRad.length; n++) {
    result[2 * n] = Math.cos(anglesRad[n]);
    result[2 * n + 1] = Math.sin(anglesRad[n]);
  }
  return result;
}

/** What is left of `a` outside the span of an orthonormal basis. */
export function outside(basis: readonly ComplexVector[], a: ComplexVector): ComplexVector {
  const rest = a.slice();
  for (const unit of basis) {
    const [re, im] = inner(rest, unit);
    addScaled(rest, unit, -re, -im);
  }
  return rest;
}

/** An orthonormal basis of the vectors' span, by Gram-Schmidt. */
export function orthonormal(vectors: readonly ComplexVector[]): ComplexVector[] {
  const basis: ComplexVector[] = [];
  for (const vector of vectors) {
    const rest = outside(basis, vector);
    if (energy(rest) > 1e-12 * energy(vector)) basis.push(scaled(rest, 1 / Math.sqrt(energy(rest))));
  }
  return basis;
}

export function conjugate(a: ComplexVector): ComplexVector {
  const result = a.slice();
  for (let i = 1; i < result.length; i += 2) result[i] = -result[i];
  return result;
}

/** The columns of a matrix that is given as its rows. */
export function transposed(rows: readonly ComplexVector[]): ComplexVector[] {
  return Array.from({ length: rows[0].length / 2 }, (_, n) => {
    const column = new Float64Array(2 * rows.length);
    for (let k = 0; k < rows.length; k++) {
      column[2 * k] = rows[k][2 * n];
      column[2 * k + 1] = rows[k][2 * n + 1];
    }
    return column;
  });
}
