import { type ComplexVector, conjugate, correlate, phasors, scaled } from "../../dsp/complex.ts";

export type BandHz = readonly [low: number, high: number];

/**
 * The ideal slow-time filter of Eder and Eldar, eq. (17). It returns the DFT coefficients that pass, over √L.
 * By Parseval's theorem they have the same norms and inner products as the filtered series, which is all that
 * joint sparse recovery asks of them.
 */
export function vitalFilter(
  frames: number,
  frameRateHz: number,
  bandsHz: readonly BandHz[],
): (series: ComplexVector) => ComplexVector {
  const steps = Array.from({ length: frames }, (_, l) => l);
  const atoms = steps
    .filter((k) => {
      const hz = (Math.min(k, frames - k) * frameRateHz) / frames;
      return bandsHz.some(([low, high]) => hz >= low - 1e-9 && hz <= high + 1e-9);
    })
    .map((k) => scaled(phasors(steps.map((l) => (2 * Math.PI * k * l) / frames)), 1 / Math.sqrt(frames)));
  return (series) => conjugate(correlate(atoms, series));
}
