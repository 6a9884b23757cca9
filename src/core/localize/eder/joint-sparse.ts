import { type ComplexVector, energy, inner, orthonormal, transposed, zeroVectors } from "../../dsp/complex.ts";
import { eigen, gram } from "../../dsp/hermitian.ts";

/**
 * Algorithm 1 of Eder et al., "Robust Phantom-Assisted Framework", for one range bin, reduced without changing
 * any iterate's norms:
 * - AᴴA = N·I, so the bins decouple, and N cancels between the gradient and the step.
 * - The iterates depend on the frames only through their Gram matrix, so a square factor of it replaces them.
 * - On a row that is symmetric about its middle, a unitary change of basis makes the steering vectors real.
 * - A direction at zero stays there until the residual has moved enough to lift it over the threshold.
 */
export interface AngleDictionary {
  /** λmax(BᴴB). Times N, it is the paper's Lipschitz constant. */
  lipschitz: number;
  /** The power ‖X(p, :)‖² of each direction. `threshold` is γ / N. */
  recover(channels: readonly ComplexVector[], threshold: number, iterations: number): Float64Array;
}

/** `beams` are the steering vectors, with their phase taken at the middle of the row. */
export function angleDictionary(beams: readonly ComplexVector[]): AngleDictionary {
  const lipschitz = eigen(gram(transposed(beams)))[0].value;
  const symmetric = beams.every((beam) => energy(folded(timesJ(beam))) < 1e-18);
  const atoms = beams.map((beam) => (symmetric ? [folded(beam)] : [beam, timesJ(beam)]));
  return {
    lipschitz,
    recover(channels, threshold, iterations) {
      const snapshots = transposed(channels);
      const real = symmetric ? snapshots.flatMap((y) => [folded(y), folded(timesJ(y))]) : snapshots;
      return fista(atoms, gramFactor(real), 1 / lipschitz, threshold, iterations);
    },
  };
}

function timesJ(vector: ComplexVector): ComplexVector {
  return vector.map((_, i) => (i % 2 ? vector[i - 1] : -vector[i + 1]));
}

/** The real part of a vector in the basis of sums and differences of mirrored antennas. */
function folded(vector: ComplexVector): Float64Array {
  const last = vector.length / 2 - 1;
  return Float64Array.from({ length: last + 1 }, (_, k) => {
    const mirror = last - k;
    if (k === mirror) return vector[2 * k];
    return (
      Math.SQRT1_2 * (k < mirror ? vector[2 * k] + vector[2 * mirror] : vector[2 * k + 1] - vector[2 * mirror + 1])
    );
  });
}

/** The innermost loops take this many columns at a time, so that a processor can work on them side by side. */
const LANES = 4;

/** An F with FFᵀ = Σ yyᵀ, as [row][column]. It is square, but for columns of zeros that fill the last lanes. */
function gramFactor(observations: readonly Float64Array[]): Float64Array {
  const size = observations[0].length;
  const rows = Array.from({ length: size }, (_, k) => Float64Array.from(observations.flatMap((y) => [y[k], 0])));
  const width = LANES * Math.ceil(size / LANES);
  const factor = new Float64Array(size * width);
  const basis = orthonormal(rows);
  rows.forEach((row, k) => basis.forEach((unit, c) => (factor[k * width + c] = inner(row, unit)[0])));
  return factor;
}

/** FISTA for min ½‖F − Σ atom·X‖² + threshold·Σₚ‖Xₚ‖, where direction p owns the real atoms `groups[p]`. */
function fista(
  groups: Float64Array[][],
  factor: Float64Array,
  step: number,
  threshold: number,
  iterations: number,
): Float64Array {
  const width = factor.length / groups[0][0].length;
  const block = groups[0].length * width;
  const atomNorm = Math.sqrt(energy(groups[0][0]));
  const [x, z] = [0, 1].map(() => zeroVectors(groups.length, block / 2));
  const powers = new Float64Array(groups.length);
  const restsUntil = new Float64Array(groups.length);
  const moved = new Float64Array(block);
  const residual = factor.slice();
  const next = new Float64Array(factor.length);
  let drift = 0;
  let t = 1;
  for (let iteration = 0; iteration < iterations; iteration++) {
    const nextT = (1 + Math.sqrt(1 + 4 * t * t)) / 2;
    const momentum = (t - 1) / nextT;
    t = nextT;
    next.set(factor);
    for (let p = 0; p < groups.length; p++) {
      if (drift < restsUntil[p]) continue;
      project(groups[p], residual, width, moved);
      const squares = descend(z[p], step, moved);
      const norm = Math.sqrt(squares);
      const kept = norm > step * threshold ? 1 - (step * threshold) / norm : 0;
      if (kept === 0 && powers[p] === 0 && isZero(z[p])) {
        restsUntil[p] = drift + (threshold - norm / step) / atomNorm;
        continue;
      }
      powers[p] = kept * kept * squares;
      shrinkAndCoast(moved, kept, momentum, x[p], z[p]);
      subtract(groups[p], z[p], width, next);
    }
    let change = 0;
    for (let i = 0; i < next.length; i++) change += (next[i] - residual[i]) ** 2;
    drift += Math.sqrt(change);
    residual.set(next);
  }
  return powers;
}

/** Turns a gradient into the point that a step from `from` reaches, and gives its energy. */
function descend(from: Float64Array, step: number, gradient: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < from.length; i++) {
    gradient[i] = from[i] + step * gradient[i];
    squares += gradient[i] * gradient[i];
  }
  return squares;
}

/** The soft threshold gives the new x, and Nesterov's momentum the next z. */
function shrinkAndCoast(moved: Float64Array, kept: number, momentum: number, x: Float64Array, z: Float64Array): void {
  for (let i = 0; i < moved.length; i++) {
    const value = kept * moved[i];
    z[i] = value + momentum * (value - x[i]);
    x[i] = value;
  }
}

function isZero(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] !== 0) return false;
  return true;
}

/** rows = atomsᵀ·residual. */
function project(atoms: Float64Array[], residual: Float64Array, width: number, rows: Float64Array): void {
  for (let row = 0, out = 0; row < atoms.length; row++) {
    const atom = atoms[row];
    for (let column = 0; column < width; column += LANES) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let k = 0, at = column; k < atom.length; k++, at += width) {
        a += atom[k] * residual[at];
        b += atom[k] * residual[at + 1];
        c += atom[k] * residual[at + 2];
        d += atom[k] * residual[at + 3];
      }
      rows[out++] = a;
      rows[out++] = b;
      rows[out++] = c;
      rows[out++] = d;
    }
  }
}

/** residual −= atoms·rows. */
function subtract(atoms: Float64Array[], rows: Float64Array, width: number, residual: Float64Array): void {
  for (let row = 0, from = 0; row < atoms.length; row++) {
    const atom = atoms[row];
    for (let column = 0; column < width; column += LANES) {
      const a = rows[from++];
      const b = rows[from++];
      const c = rows[from++];
      const d = rows[from++];
      for (let k = 0, at = column; k < atom.length; k++, at += width) {
        const weight = atom[k];
        residual[at] -= weight * a;
        residual[at + 1] -= weight * b;
        residual[at + 2] -= weight * c;
        residual[at + 3] -= weight * d;
      }
    }
  }
}
