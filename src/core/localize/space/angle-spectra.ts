import { type ComplexVector, conjugate, scaled, transposed } from "../../dsp/complex.ts";
import { type Hermitian, eigen, gram, solver, trace } from "../../dsp/hermitian.ts";
import { toRad } from "../../dsp/phase.ts";
import type { AntennaRow } from "./antenna-row.ts";

/** Power over a row's angles, from the covariance of one range bin on that row. */
export interface AngleSpectra {
  /** The delay-and-sum beam, aᴴRa. */
  bartlett: (covariance: Hermitian) => Float64Array;
  /** The beam of least variance with unit gain, 1 / aᴴR⁻¹a. `loading` is a share of an antenna's mean power. */
  capon: (covariance: Hermitian, loading: number) => Float64Array;
  /** Schmidt's 1 / ‖Eₙᴴa‖², where the eigenvalues under `signalShare` of the largest are noise. */
  music: (covariance: Hermitian, signalShare: number) => Float64Array;
}

export function covarianceOf(channels: readonly ComplexVector[]): Hermitian {
  return gram(channels).map((row) => scaled(row, 2 / channels[0].length));
}

export function angleSpectra({ x, azimuthsDeg }: AntennaRow): AngleSpectra {
  // aᴴMa depends on a pair of antennas only through their distance, so pairs are summed by distance first.
  const pairs = x.flatMap((right, i) => x.slice(0, i).map((left, k) => ({ i, k, lag: right - left })));
  const lags = [...Map.groupBy(pairs, ({ lag }) => lag)].map(([lag, members]) => {
    const rads = Float64Array.from(azimuthsDeg, (deg) => Math.PI * lag * Math.sin(toRad(deg)));
    return { members, cosines: rads.map(Math.cos), sines: rads.map(Math.sin) };
  });

  function bartlett(matrix: Hermitian): Float64Array {
    const powers = new Float64Array(azimuthsDeg.length).fill(trace(matrix));
    for (const { members, cosines, sines } of lags) {
      let [re, im] = [0, 0];
      for (const { i, k } of members) {
        re += 2 * matrix[i][2 * k];
        im += 2 * matrix[i][2 * k + 1];
      }
      for (let p = 0; p < powers.length; p++) powers[p] += re * cosines[p] + im * sines[p];
    }
    return powers;
  }

  return {
    bartlett,
    capon(covariance, loading) {
      if (trace(covariance) === 0) return new Float64Array(azimuthsDeg.length);
      const solve = solver(covariance, (loading * trace(covariance)) / x.length);
      const inverse = x.map((_, k) => conjugate(solve(new Float64Array(2 * x.length).fill(1, 2 * k, 2 * k + 1))));
      return bartlett(inverse).map((form) => 1 / form);
    },
    music(covariance, signalShare) {
      const pairs = eigen(covariance);
      const signals = Math.min(x.length - 1, pairs.filter(({ value }) => value >= signalShare * pairs[0].value).length);
      const noise = pairs.slice(signals).map(({ vector }) => vector);
      return bartlett(gram(transposed(noise))).map((form) => 1 / Math.max(form, 1e-12));
    },
  };
}
